package io.sparsefold.data.internal.write;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.channels.FileChannel.MapMode.READ_ONLY;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.arrays.MatFile;
import io.sparsefold.data.internal.arrays.RowVectors;
import io.sparsefold.data.internal.read.TempFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.format.Mat5Type;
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
  /** A spooled nonzero: its row, column and value. */
  private static final int ENTRY = 12;

  private final Output out;
  private final Header header;
  private final Output spool;
  private final int columns;
  private final List<String> ids = new ArrayList<>();
  private final List<Object> scales = new ArrayList<>();
  private boolean sparse;
  private int count;

  MatSink(Output out, Header header) throws IOException {
    this.out = out;
    this.header = header;
    spool = out.spool();
    columns = header.values().size();
  }

  static void requireSize(double bytes) throws IOException {
    if (bytes > Integer.MAX_VALUE - 1024) {
      throw new IOException("a MATLAB variable holds at most 2 GB; write .npz or .npy instead");
    }
  }

  @Override
  public void write(Row row) throws IOException {
    sparse = count == 0 ? row.batch().rows() instanceof SparseMatrix : sparse;
    if (sparse) {
      SparseVector code = row.sparse();
      for (int k = 0; k < code.nonzeros(); k++) {
        spool.room(ENTRY).putInt(count).putInt(code.indices()[k]).putFloat(code.values()[k]);
      }
    } else {
      spool.write(row.dense());
    }
    header.scales().forEach(scale -> scales.add(Objects.requireNonNull(scale.value().apply(row))));
    if (header.idName() != null) {
      ids.add(row.id());
      Limits.requireHeap(400.0 * count, "holding a MATLAB file's ids", "write .npz or .parquet");
    }
    requireSize(spool.size() + 4.0 * columns);
    count++;
  }

  @Override
  public void finish() throws IOException {
    spool.flush();
    ByteBuffer held = spool.channel.map(READ_ONLY, 0, spool.size()).order(LITTLE_ENDIAN);
    Mat5File file = Mat5.newMatFile();
    if (!sparse) {
      file.addArray(header.variable(), dense(columns, k -> held.getFloat(4 * k)));
    }
    for (Header.Field scale : header.scales()) {
      int first = header.scales().indexOf(scale);
      file.addArray(
          scale.name(), dense(1, i -> (Float) scales.get(i * header.scales().size() + first)));
    }
    if (header.idName() != null) {
      Cell cells = Mat5.newCell(count, 1);
      IntStream.range(0, count).forEach(i -> cells.set(i, Mat5.newString(ids.get(i))));
      file.addArray(RowVectors.IDS, cells);
      file.addArray(RowVectors.ID_NAME, Mat5.newString(header.idName()));
    }
    try (var sink = Sinks.wrapNonSeeking(out, 1 << 16)) {
      Mat5.newWriter(sink.order(LITTLE_ENDIAN)).setDeflateLevel(0).writeMat(file);
    }
    if (sparse) {
      writeSparse(held);
    }
  }

  private Matrix dense(int width, IntToDoubleFunction byRows) {
    Matrix matrix =
        Mat5.newNumerical(
            Mat5.dims(count, width), MatlabType.Single, false, false, MatFile.BUFFERS);
    for (int k = 0; k < count * width; k++) {
      matrix.setFloat(k % width * count + k / width, (float) byRows.applyAsDouble(k));
    }
    return matrix;
  }

  /** The library can read a sparse matrix, but not make one. Its entries are sorted by counting. */
  private void writeSparse(ByteBuffer entries) throws IOException {
    int nonzeros = entries.limit() / ENTRY;
    int[] next = new int[columns + 1];
    IntStream.range(0, nonzeros).forEach(k -> next[entries.getInt(ENTRY * k + 4) + 1]++);
    Arrays.parallelPrefix(next, Integer::sum);
    ByteBuffer starts = ints(next);
    ByteBuffer rows = TempFiles.buffer(4 * nonzeros).order(LITTLE_ENDIAN);
    ByteBuffer values = TempFiles.buffer(8 * nonzeros).order(LITTLE_ENDIAN);
    for (int k = 0; k < nonzeros; k++) {
      int place = next[entries.getInt(ENTRY * k + 4)]++;
      rows.putInt(4 * place, entries.getInt(ENTRY * k));
      values.putDouble(8 * place, entries.getFloat(ENTRY * k + 8));
    }

    ByteBuffer flags = ints(MatlabType.Sparse.id(), Math.max(1, nonzeros));
    ByteBuffer name = US_ASCII.encode(header.variable());
    List<ByteBuffer> parts = List.of(flags, ints(count, columns), name, rows, starts, values);
    List<String> types = List.of("UInt32", "Int32", "Int8", "Int32", "Int32", "Double");
    int size = parts.stream().mapToInt(part -> 8 + (part.limit() + 7) / 8 * 8).sum();
    out.room(8).putInt(Mat5Type.Matrix.id()).putInt(size);
    for (int k = 0; k < parts.size(); k++) {
      out.room(8).putInt(Mat5Type.valueOf(types.get(k)).id()).putInt(parts.get(k).limit());
      Channels.newChannel(out).write(parts.get(k));
      out.write(new byte[-parts.get(k).limit() & 7]);
    }
  }

  private static ByteBuffer ints(int... values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(LITTLE_ENDIAN);
    bytes.asIntBuffer().put(values);
    return bytes;
  }
}
