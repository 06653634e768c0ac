package io.sparsefold.data.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.data.internal.read.Cursor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;

/**
 * One variable of a MATLAB v5 file: sparse double if the first rows are sparse, and otherwise dense
 * single. MATLAB stores columns, and its libraries write only what is in memory. So rows wait in a
 * spool, and are then dealt out, piece by piece, to the places of their columns.
 */
final class MatSink implements Sink {
  private static final int INT8 = 1;
  private static final int INT32 = 5;
  private static final int UINT32 = 6;
  private static final int SINGLE = 7;
  private static final int DOUBLE = 9;
  private static final int MATRIX = 14;
  private static final int SPARSE_CLASS = 5;
  private static final int SINGLE_CLASS = 7;

  /** A spooled nonzero: its row, column and value. */
  private static final int ENTRY = 12;

  private static final int PIECE = 8 * Cursor.VALUES;

  private final Output out;
  private final Output spool;
  private final byte[] name;
  private final int columns;

  /** The number of nonzeros in each column. */
  private final int[] counts;

  private boolean sparse;
  private int count;

  MatSink(Output out, Header header, Path target) throws IOException {
    this.out = out;
    spool = Output.spool(target);
    name = header.variable().getBytes(US_ASCII);
    columns = header.columns();
    counts = new int[columns];
  }

  @Override
  public void write(Matrix rows, List<String> ids) throws IOException {
    sparse = count == 0 ? rows instanceof SparseMatrix : sparse;
    Matrix held = sparse ? rows.toSparse() : rows.toDense();
    for (int i = 0; i < held.rows(); i++, count++) {
      if (sparse) {
        SparseVector row = held.toSparse().row(i);
        for (int k = 0; k < row.nonzeros(); k++) {
          spool.room(ENTRY).putInt(count).putInt(row.indices()[k]).putFloat(row.values()[k]);
          counts[row.indices()[k]]++;
        }
      } else {
        spool.put(held.toDense().row(i));
      }
    }
    if (spool.size() + 4L * columns + 1024 > Integer.MAX_VALUE) {
      throw new IOException("a MATLAB variable holds at most 2 GB; write .npz or .npy instead");
    }
  }

  @Override
  public void finish() throws IOException {
    int nonzeros = (int) (spool.size() / ENTRY);
    long content =
        sparse
            ? element(4L * nonzeros) + element(4L * (columns + 1)) + element(8L * nonzeros)
            : element(spool.size());
    out.put("%-116s".formatted("MATLAB 5.0 MAT-file, written by Sparsefold").getBytes(US_ASCII));
    out.room(12).putLong(0).putShort((short) 0x0100).put((byte) 'I').put((byte) 'M');
    out.room(48)
        .putInt(MATRIX)
        .putInt((int) (2 * element(8) + element(name.length) + content))
        .putInt(UINT32)
        .putInt(8)
        .putInt(sparse ? SPARSE_CLASS : SINGLE_CLASS)
        .putInt(sparse ? Math.max(1, nonzeros) : 0)
        .putInt(INT32)
        .putInt(8)
        .putInt(count)
        .putInt(columns);
    out.flush();
    long nameAt = reserve(out.size(), INT8, name.length);
    out.writeAt(nameAt, ByteBuffer.wrap(name));
    long next = out.size() + element(name.length);
    if (sparse) {
      dealNonzeros(next, nonzeros);
    } else {
      dealRows(reserve(next, SINGLE, spool.size()));
    }
  }

  /** The size of an element with its tag, padded to eight bytes. */
  private static long element(long bytes) {
    return 8 + (bytes + 7) / 8 * 8;
  }

  /** Writes an element's tag and padding, and returns where its content goes. */
  private long reserve(long at, int type, long bytes) throws IOException {
    out.writeAt(at, buffer(8).putInt(type).putInt((int) bytes).flip());
    out.writeAt(at + 8 + bytes, buffer((int) (element(bytes) - 8 - bytes)));
    return at + 8;
  }

  private void dealRows(long valuesAt) throws IOException {
    int step = Math.max(1, PIECE / columns);
    ByteBuffer column = buffer(4 * step);
    for (int first = 0; first < count; first += step) {
      int rows = Math.min(step, count - first);
      ByteBuffer piece = spool.readAt(4L * first * columns, 4 * rows * columns);
      for (int j = 0; j < columns; j++) {
        column.clear();
        for (int i = 0; i < rows; i++) {
          column.putFloat(piece.getFloat(4 * (i * columns + j)));
        }
        out.writeAt(valuesAt + 4 * ((long) j * count + first), column.flip());
      }
    }
  }

  private void dealNonzeros(long at, int nonzeros) throws IOException {
    long rowsAt = reserve(at, INT32, 4L * nonzeros);
    long startsAt = reserve(at + element(4L * nonzeros), INT32, 4L * (columns + 1));
    long valuesAt = reserve(startsAt - 8 + element(4L * (columns + 1)), DOUBLE, 8L * nonzeros);
    int[] next = starts(counts);
    ByteBuffer starts = buffer(4 * next.length);
    starts.asIntBuffer().put(next);
    out.writeAt(startsAt, starts);
    ByteBuffer rows = buffer(4 * Math.min(PIECE, nonzeros));
    ByteBuffer values = buffer(2 * rows.capacity());
    for (int first = 0; first < nonzeros; first += PIECE) {
      int size = Math.min(PIECE, nonzeros - first);
      ByteBuffer piece = spool.readAt((long) ENTRY * first, ENTRY * size);
      int[] sizes = new int[columns];
      for (int k = 0; k < size; k++) {
        sizes[piece.getInt(ENTRY * k + 4)]++;
      }
      int[] ends = starts(sizes);
      for (int k = 0; k < size; k++) {
        int place = ends[piece.getInt(ENTRY * k + 4)]++;
        rows.putInt(4 * place, piece.getInt(ENTRY * k));
        values.putDouble(8 * place, piece.getFloat(ENTRY * k + 8));
      }
      for (int j = 0; j < columns; j++) {
        out.writeAt(rowsAt + 4L * next[j], rows.slice(4 * (ends[j] - sizes[j]), 4 * sizes[j]));
        out.writeAt(valuesAt + 8L * next[j], values.slice(8 * (ends[j] - sizes[j]), 8 * sizes[j]));
        next[j] += sizes[j];
      }
    }
  }

  private static int[] starts(int[] sizes) {
    int[] starts = new int[sizes.length + 1];
    for (int j = 0; j < sizes.length; j++) {
      starts[j + 1] = starts[j] + sizes[j];
    }
    return starts;
  }

  private static ByteBuffer buffer(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }
}
