package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * An array of numbers of any type, rank and memory order. A slice is flattened as NumPy does it,
 * last axis fastest, so the same array gives the same rows from every format.
 *
 * @param columnOrder whether the first axis changes fastest in the file, as in Fortran and MATLAB
 */
record DenseArray(
    String name, List<Long> shape, boolean columnOrder, NpyType type, HyperslabReader reader)
    implements StoredArray {
  /** So many values are read at a time, which stay in the processor's cache. */
  static final int PIECE = 1 << 17;

  /** The sizes in the opposite order: a stored shape for one in column order, and back. */
  static List<Long> reversed(List<Long> shape) {
    List<Long> reversed = new ArrayList<>(shape);
    Collections.reverse(reversed);
    return reversed;
  }

  @Override
  public Variable entry() {
    return new Variable(name, type.name(), shape);
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    if (shape.size() == 1 && transpose) {
      return rows(false).transposed(List.of());
    }
    List<Long> sizes = new ArrayList<>(shape.isEmpty() ? List.of(1L) : shape);
    long rows = sizes.remove(transpose ? sizes.size() - 1 : 0);
    int width = size() == 0 ? 0 : RowSet.requireWidth(size() / (double) rows);
    List<Integer> slice = sizes.stream().map(Long::intValue).toList();
    return new RowSet(
        rows,
        width,
        false,
        null,
        slice.size() > 1 ? slice : List.of(),
        sink -> read(rows, width, slice, transpose == columnOrder, sink));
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

  private void read(long rows, int width, List<Integer> slice, boolean firstAxis, RowSink sink)
      throws IOException {
    int chunkLength = reader.chunkLength(firstAxis);
    int step = (int) Math.min(rows, Math.max(1, PIECE / width / chunkLength) * (long) chunkLength);
    Limits.requireHeap(
        (4.0 + 2 * type.bytes()) * step * width,
        "one stored piece of " + entry(),
        "save it in smaller chunks");
    boolean inOrder = firstAxis && (!columnOrder || slice.size() < 2);
    int[] places = places(columnOrder ? slice : List.of(width), inOrder ? 0 : width);
    double[] row = new double[places.length];
    for (long done = 0; done < rows; done += step) {
      int count = (int) Math.min(step, rows - done);
      ByteBuffer bytes = reader.read(firstAxis, done, count).order(type.order());
      for (int i = 0; i < count; i++) {
        if (inOrder) {
          sink.add(type, bytes);
          continue;
        }
        for (int j = 0; j < width; j++) {
          row[places[j]] =
              type.next(bytes.position((firstAxis ? i * width + j : j * count + i) * type.bytes()));
        }
        sink.add(row);
      }
    }
  }

  /** The column of each value of a slice that is stored with its first axis fastest. */
  private static int[] places(List<Integer> slice, int width) {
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
}
