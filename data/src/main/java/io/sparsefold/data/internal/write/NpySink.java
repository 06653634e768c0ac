package io.sparsefold.data.internal.write;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;

/** A dense float32 npy array, whose number of rows is filled in at the end. */
final class NpySink implements Sink {
  private final Output out;
  private final float[] row;
  private long count;

  NpySink(Output out, Header header, Path target) throws IOException {
    this.out = out;
    row = new float[header.columns()];
    out.put(header());
  }

  private byte[] header() {
    return NpyHeader.of(NpyType.FLOAT32, count, row.length).bytes();
  }

  @Override
  public void write(Matrix rows, List<String> ids) throws IOException {
    for (int i = 0; i < rows.rows(); i++) {
      if (rows instanceof DenseMatrix dense) {
        out.put(dense.row(i));
      } else {
        rows.copyRow(i, row);
        out.put(row);
      }
    }
    count += rows.rows();
  }

  @Override
  public void finish() throws IOException {
    out.flush();
    out.writeAt(0, ByteBuffer.wrap(header()));
  }
}
