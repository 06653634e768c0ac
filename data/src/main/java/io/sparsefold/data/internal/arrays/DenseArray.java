package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An array of numbers of any type, rank and memory order. A slice is flattened as NumPy does it,
 * last axis fastest, so the same array gives the same rows from every format.
 *
 * @param columnOrder whether the first axis changes fastest in the file, as in Fortran and MATLAB
 */
record DenseArray(
    String name, List<Long> shape, boolean columnOrder, NpyType type, HyperslabReader reader)
    implements StoredArray {
  /** The sizes in the opposite order: a stored shape for one in column order, and back. */
  static List<Long> reversed(List<Long> shape) {
    List<Long> reversed = new ArrayList<>(shape);
    Collections.reverse(reversed);
    return reversed;
  }

  @Override
  public Entry entry() {
    return new Entry(name, type.name(), shape);
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    if (shape.size() == 1 && transpose) {
      return oneRow(RowSet.requireWidth(size()));
    }
    List<Long> sizes = new ArrayList<>(shape.isEmpty() ? List.of(1L) : shape);
    long rows = sizes.remove(transpose ? sizes.size() - 1 : 0);
    int width = size() == 0 ? 0 : RowSet.requireWidth(size() / (double) rows);
    List<Integer> slice = sizes.stream().map(Long::intValue).toList();
    return new RowSet(
        rows,
        width,
        RowSet.Storage.DENSE,
        null,
        slice.size() > 1 ? slice : List.of(),
        () -> new SliceCursor(rows, width, slice, transpose == columnOrder));
  }

  private RowSet oneRow(int width) throws IOException {
    float[][] row = new float[1][width];
    type.next(reader.read(true, 0, width).order(type.order()), row[0], 0, width);
    return RowSet.of(DenseMatrix.of(row), RowSet.Storage.DENSE);
  }

  /** A run of a vector's values, exact for whole numbers below 2^53. */
  double[] values(long from, int count) throws IOException {
    ByteBuffer bytes = bytes(from, count);
    double[] values = new double[count];
    Arrays.setAll(values, i -> type.next(bytes));
    return values;
  }

  private ByteBuffer bytes(long from, int count) throws IOException {
    if (!isVector() || from < 0 || count < 0 || (double) (from + count) > size()) {
      throw new InputException(
          "the array %s has the wrong size, so the file is damaged".formatted(entry()));
    }
    if (count == 0) {
      return ByteBuffer.allocate(0);
    }
    boolean firstAxis =
        shape.isEmpty() || shape.get(columnOrder ? shape.size() - 1 : 0) == (long) size();
    return reader.read(firstAxis, from, count).order(type.order());
  }

  /** All of a vector's values. */
  double[] values() throws IOException {
    return values(0, lengthWithinHeap());
  }

  private int lengthWithinHeap() {
    Limits.requireHeap(24 * size(), "the array " + entry(), "check that the file is whole");
    return (int) size();
  }

  @Override
  public List<String> texts() throws IOException {
    int count = lengthWithinHeap();
    ByteBuffer bytes = bytes(0, count);
    List<String> texts = new ArrayList<>();
    while (texts.size() < count) {
      if (type.isInteger()) {
        texts.add(type.nextDigits(bytes).intern());
        continue;
      }
      double value = type.next(bytes);
      if (!Double.isFinite(value)) {
        throw new InputException(
            "label %d of %s is %s; give every row a label"
                .formatted(texts.size() + 1, entry(), value));
      }
      texts.add(MessageText.label(value).intern());
    }
    return texts;
  }

  /** One pass over the slices. */
  private final class SliceCursor implements Cursor {
    private final long rows;
    private final int width;
    private final boolean firstAxis;
    private final int step;

    /** The column of each stored value of a slice, where that is not simply its position. */
    private final int @Nullable [] places;

    private final RoundingCheck rounding = new RoundingCheck();
    private long done;

    SliceCursor(long rows, int width, List<Integer> slice, boolean firstAxis) {
      this.rows = rows;
      this.width = width;
      this.firstAxis = firstAxis;
      int chunkLength = reader.chunkLength(firstAxis);
      step =
          (int)
              Math.min(rows, Math.max(1, Cursor.rowsFor(width) / chunkLength) * (long) chunkLength);
      Limits.requireHeap(
          (4.0 + 2 * type.bytes()) * step * width,
          "one stored piece of " + entry(),
          "save it in smaller chunks");
      places = columnOrder && slice.size() > 1 ? places(slice) : null;
    }

    private int[] places(List<Integer> slice) {
      int[] places = new int[width];
      for (int stored = 0; stored < width; stored++) {
        int rest = stored;
        for (int size : slice) {
          places[stored] = places[stored] * size + rest % size;
          rest /= size;
        }
      }
      return places;
    }

    @Override
    public RoundingCheck rounding() {
      return rounding;
    }

    @Override
    public @Nullable Batch next() throws IOException {
      int count = (int) Math.min(step, rows - done);
      if (count == 0) {
        return null;
      }
      ByteBuffer bytes = reader.read(firstAxis, done, count).order(type.order());
      if (type.exceedsFloat32()) {
        sampleUnrounded(bytes.slice().order(type.order()), count);
      }
      done += count;
      float[][] batch = new float[count][];
      if (firstAxis) {
        for (int i = 0; i < count; i++) {
          batch[i] = new float[width];
          type.next(bytes, batch[i], 0, width);
        }
      } else {
        gather(bytes, batch);
      }
      if (places != null) {
        for (float[] row : batch) {
          float[] stored = row.clone();
          for (int j = 0; j < width; j++) {
            row[places[j]] = stored[j];
          }
        }
      }
      return Batch.of(DenseMatrix.of(batch, width));
    }

    private void sampleUnrounded(ByteBuffer bytes, int count) {
      for (int i = 0; i < count; i++) {
        for (int j = 0; j < width && rounding.samples(done + i); j++) {
          bytes.position((firstAxis ? i * width + j : j * count + i) * type.bytes());
          rounding.add(done + i, places == null ? j : places[j], type.next(bytes));
        }
      }
    }

    /** Turns columns into rows, a cache line's worth of columns at a time. */
    private void gather(ByteBuffer bytes, float[][] batch) {
      Arrays.setAll(batch, i -> new float[width]);
      float[][] columns = new float[Math.min(16, width)][batch.length];
      for (int first = 0; first < width; first += columns.length) {
        int count = Math.min(columns.length, width - first);
        for (int j = 0; j < count; j++) {
          type.next(bytes, columns[j], 0, batch.length);
        }
        for (int i = 0; i < batch.length; i++) {
          for (int j = 0; j < count; j++) {
            batch[i][first + j] = columns[j][i];
          }
        }
      }
    }
  }
}
