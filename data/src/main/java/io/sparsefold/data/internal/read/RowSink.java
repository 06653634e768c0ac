package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/** Takes the rows of one pass from a reader, and notes what rounding them to float32 does. */
public final class RowSink {
  private static final String CURE = "split the file";

  /** Why the rows may not be what was meant, each with its cure. A reader adds to them. */
  public final List<String> doubts = new ArrayList<>();

  /** What rounding did to the rows so far. */
  public RoundingCheck rounding = new RoundingCheck();

  private final int columns;
  private final Consumer<Row> consumer;
  private long count;
  private IntFunction<String> ids = row -> "";
  private IntFunction<List<String>> cells = row -> List.of();

  /** A row as a file has it. Its indices are null if it is dense. */
  public record Row(float[] values, int @Nullable [] indices, String id, List<String> cells) {
    /** The column of a stored value. */
    public int column(int k) {
      return indices == null ? k : indices[k];
    }

    /** Its nonzeros. */
    public SparseVector sparse(int width) {
      return indices == null ? SparseVector.of(values) : SparseVector.of(width, indices, values);
    }

    /** All its values. */
    public float[] dense(int width) {
      return indices == null ? values : sparse(width).toArray();
    }
  }

  /** Takes a value at a place. */
  public interface Visitor {
    /** Both are counted from 0. */
    void visit(double row, double column, double value);
  }

  /** For rows of a width. */
  public RowSink(int columns, Consumer<Row> consumer) {
    this.columns = columns;
    this.consumer = consumer;
  }

  /** The number of rows so far. */
  public long count() {
    return count;
  }

  /** Gives the next rows, by their numbers, an id and the cells that are no features. */
  public RowSink describe(IntFunction<String> id, IntFunction<List<String>> others) {
    ids = id;
    cells = others;
    return this;
  }

  /** Adds a row, which is kept. */
  public void add(float[] values) {
    add(values, null);
  }

  /** Adds a row as the file has it. The array may be used again. */
  public void add(double[] values) {
    float[] row = new float[values.length];
    for (int j = 0; j < row.length; j++) {
      row[j] = (float) values[j];
    }
    for (int j = 0; rounding.samples(count) && j < row.length; j++) {
      rounding.add(count, j, values[j]);
    }
    add(row);
  }

  /** Adds the row that comes next in a buffer. */
  public void add(NpyType type, ByteBuffer bytes) {
    if (type.exceedsFloat32() && rounding.samples(count)) {
      add(DoubleStream.generate(() -> type.next(bytes)).limit(columns).toArray());
    } else {
      float[] row = new float[columns];
      type.next(bytes, row, 0, columns);
      add(row);
    }
  }

  /** Adds a dense or a sparse row. Its size is taken to be right. */
  public void add(StoredVector row) throws IOException {
    double[] indices = row.indices();
    if (indices == null) {
      add(row.values());
      return;
    }
    if (indices.length != row.values().length) {
      throw new IOException("row " + (count + 1) + " has not one index for each value");
    }
    long[] entries = new long[indices.length];
    Arrays.setAll(entries, k -> entry(count, indices[k], row.values()[k]));
    addEntries(entries, entries.length);
  }

  private void add(float[] values, int @Nullable [] indices) {
    consumer.accept(new Row(values, indices, ids.apply((int) count), cells.apply((int) count)));
    count++;
  }

  /** Adds all rows, from values that come in any order. */
  public void addScattered(long rows, IOConsumer<Visitor> values) throws IOException {
    Limits.requireHeap(80.0 * (double) rows, "the sparse matrix", CURE);
    long[][] entries = new long[Math.toIntExact(rows)][0];
    int[] sizes = new int[entries.length];
    long[] total = {0};
    values.accept(
        (row, column, value) -> {
          int i = index(row, rows);
          if (sizes[i] == entries[i].length) {
            entries[i] = Arrays.copyOf(entries[i], sizes[i] + sizes[i] / 2 + 4);
          }
          entries[i][sizes[i]++] = entry(i, column, value);
          if (++total[0] % (1 << 20) == 0) {
            Limits.requireHeap(12.0 * (double) total[0], "the sparse matrix, so far,", CURE);
          }
        });
    for (int i = 0; i < entries.length; i++) {
      addEntries(entries[i], sizes[i]);
      entries[i] = new long[0];
    }
  }

  /** An entry has its column in the high half, and its value's bits in the low. */
  private long entry(long row, double column, double value) {
    int j = index(column, columns);
    rounding.add(row, j, value);
    return (long) j << 32 | Integer.toUnsignedLong(Float.floatToIntBits((float) value));
  }

  private static int index(double index, long size) {
    if (index < 0 || index >= (double) size || index != Math.rint(index)) {
      throw new InputException("a sparse value lies outside its matrix, so the file is damaged");
    }
    return (int) index;
  }

  /** Repeats are summed, and zeros left out. */
  private void addEntries(long[] entries, int size) {
    Arrays.sort(entries, 0, size);
    int[] indices = new int[size];
    float[] values = new float[size];
    int kept = 0;
    for (int k = 0; k < size; ) {
      indices[kept] = (int) (entries[k] >> 32);
      double sum = 0;
      while (k < size && entries[k] >> 32 == indices[kept]) {
        sum += Float.intBitsToFloat((int) entries[k++]);
      }
      values[kept] = (float) sum;
      kept += values[kept] != 0 ? 1 : 0;
    }
    add(Arrays.copyOf(values, kept), Arrays.copyOf(indices, kept));
  }
}
