package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.arrays.MatFile;
import io.sparsefold.data.internal.arrays.RowVectors;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sinks;

/**
 * A MATLAB v5 file, with a matrix and its {@link RowVectors}. The matrix is sparse double if the
 * first rows are sparse, and otherwise dense single. MATLAB stores columns, so rows wait in a
 * spool.
 */
final class MatSink implements Sink {
  private final Output out;
  private final Header header;
  private final Output spool;
  private final Output scales;
  private final List<String> ids = new ArrayList<>();
  private boolean sparse;
  private int count;

  MatSink(Output out, Header header) throws IOException {
    this.out = out;
    this.header = header;
    spool = out.spool();
    scales = out.spool();
  }

  /** Returns a number of bytes that the format can hold. */
  static double requireSize(double bytes) {
    if (bytes > Integer.MAX_VALUE - 1024) {
      throw new InputException("a MATLAB variable holds at most 2 GB; write .npz or .npy instead");
    }
    return bytes;
  }

  @Override
  public void write(Batch batch) throws IOException {
    sparse = count == 0 ? batch.rows() instanceof SparseMatrix : sparse;
    Batch held = Batch.of(sparse ? batch.rows().toSparse() : batch.rows().toDense());
    List<Header.Field> scaleFields = header.scales();
    for (int i = 0; i < batch.size(); i++, count++) {
      if (sparse) {
        SparseVariable.spool(count, held.rows().toSparse().row(i), spool);
      } else {
        spool.write(held.rows().toDense().row(i));
      }
      for (Header.Field scale : scaleFields) {
        scales.room(4).putFloat(scale.scale(batch, i));
      }
    }
    ids.addAll(header.idName() == null ? List.of() : batch.ids());
    Limits.requireHeap(
        400.0 * ids.size(), "holding the ids for a MATLAB file", "write .npz or .parquet");
    requireSize(spool.size() + 4.0 * header.columns());
  }

  @Override
  public void finish() throws IOException {
    Mat5File file = Mat5.newMatFile();
    file.addArray(
        header.variable(),
        sparse
            ? new SparseVariable(count, header.columns(), spool.map())
            : dense(spool, 0, header.columns(), header.columns()));
    for (int k = 0; k < header.scales().size(); k++) {
      file.addArray(header.scales().get(k).name(), dense(scales, k, 1, header.scales().size()));
    }
    if (header.idName() != null) {
      Cell cells = Mat5.newCell(count, 1);
      IntStream.range(0, count).forEach(i -> cells.set(i, Mat5.newString(ids.get(i))));
      file.addArray(RowVectors.IDS, cells)
          .addArray(RowVectors.ID_NAME, Mat5.newString(header.idName()));
    }
    try (var sink = Sinks.wrapNonSeeking(out, 1 << 16)) {
      Mat5.newWriter(sink.nativeOrder()).setDeflateLevel(Deflater.NO_COMPRESSION).writeMat(file);
    }
  }

  /** Some columns of spooled rows of the given width. */
  private Array dense(Output rows, int first, int columns, int width) throws IOException {
    FloatBuffer values = rows.map().asFloatBuffer();
    Matrix matrix =
        Mat5.newNumerical(
            Mat5.dims(count, columns), MatlabType.Single, false, false, MatFile.BUFFERS);
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < columns; j++) {
        matrix.setFloat(j * count + i, values.get(i * width + first + j));
      }
    }
    return matrix;
  }
}
