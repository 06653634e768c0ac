package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import java.io.IOException;

/** A dense float32 npy array, whose number of rows is filled in at the end. */
final class NpySink implements Sink {
  private final Output out;
  private final float[] row;
  private long count;

  NpySink(Output out, Header header) throws IOException {
    this.out = out;
    row = new float[header.columns()];
    finish();
  }

  @Override
  public void write(Batch batch) throws IOException {
    for (int i = 0; i < batch.size(); i++, count++) {
      batch.rows().copyRow(i, row);
      out.write(row);
    }
  }

  @Override
  public void finish() throws IOException {
    out.rewind();
    out.write(NpyHeader.of(NpyType.FLOAT32, count, row.length).bytes());
  }
}
