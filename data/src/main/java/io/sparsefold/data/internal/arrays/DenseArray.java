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
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOFunction;

/**
 * An array of numbers of any type, rank and memory order. A slice is flattened as NumPy does it,
 * last axis fastest, so the same array gives the same rows from every format.
 *
 * @param columnOrder whether the first axis changes fastest in the file, as in Fortran and MATLAB
 */
public record DenseArray(Variable entry, boolean columnOrder, NpyType type, Reader reader)
    implements StoredArray {
  /** So many values are read at a time, which stay in the processor's cache. */
  private static final int PIECE = 1 << 17;

  /** Cuts runs of slices from an array as it is stored: with its last axis changing fastest. */
  public interface Reader {
    /**
     * Some slices along the first or the last axis, as a smaller array of the same kind. The buffer
     * is good until the next call.
     */
    ByteBuffer read(boolean firstAxis, long from, int count) throws IOException;

    /** The number of slices that are stored together, and best read together. */
    default int chunkLength(boolean firstAxis) {
      return 1;
    }
  }

  /** The sizes in the opposite order: a stored shape for one in column order, and back. */
  static List<Long> reversed(List<Long> shape) {
    List<Long> reversed = new ArrayList<>(shape);
    Collections.reverse(reversed);
    return reversed;
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    if (entry.shape().size() == 1 && transpose) {
      return rows(false).transposed(List.of());
    }
    long rows =
        entry.shape().isEmpty() ? 1 : entry.shape().get(transpose ? entry.shape().size() - 1 : 0);
    int width = size() == 0 ? 0 : RowSet.requireWidth(size() / (double) rows);
    List<Integer> shape = entry.shape().size() > 2 ? slice(transpose) : List.of();
    return new RowSet(rows, width, false, null, shape, sink -> read(transpose, 0, rows, sink));
  }

  /** The sizes of a slice along the first axis, or along the last if transposed. */
  private List<Integer> slice(boolean transpose) {
    Stream<Long> sizes = entry.shape().stream().skip(transpose ? 0 : 1);
    return sizes.limit(Math.max(0, entry.shape().size() - 1)).map(Long::intValue).toList();
  }

  @Override
  public IntFunction<double[]> values() {
    Supplier<ByteBuffer> next = cursor();
    return count -> {
      double[] values = new double[count];
      Arrays.setAll(values, k -> type.next(next.get()));
      return values;
    };
  }

  /** Gives a buffer that stands at the next value of a vector. */
  private Supplier<ByteBuffer> cursor() {
    long size = isVector() ? (long) size() : 0;
    List<Long> stored = columnOrder ? reversed(entry.shape()) : entry.shape();
    boolean firstAxis = stored.isEmpty() || stored.get(0) == size;
    IOFunction<Long, ByteBuffer> read =
        from ->
            reader.read(firstAxis, from, (int) Math.min(PIECE, size - from)).order(type.order());
    Iterator<ByteBuffer> pieces =
        Stream.iterate(0L, at -> at < size, at -> at + PIECE).map(read.asFunction()).iterator();
    ByteBuffer[] piece = {ByteBuffer.allocate(0)};
    return () -> {
      piece[0] = piece[0].hasRemaining() ? piece[0] : pieces.next();
      return piece[0];
    };
  }

  @Override
  public List<String> texts() {
    Limits.requireHeap(24 * size(), "the array " + entry, "check that the file is whole");
    Function<ByteBuffer, String> text =
        type.isInteger() ? type::nextDigits : bytes -> MessageText.label(type.next(bytes));
    List<String> texts =
        Stream.generate(cursor()).limit((long) size()).map(text).map(String::intern).toList();
    int bad =
        Stream.of("NaN", "Infinity", "-Infinity").mapToInt(texts::indexOf).reduce(-1, Math::max);
    if (bad >= 0) {
      throw new InputException(
          "label %d of %s is %s; give every row a label".formatted(bad + 1, entry, texts.get(bad)));
    }
    return texts;
  }

  /** Adds a range of its slices to a sink, and returns that. */
  public RowSink read(boolean transpose, long from, long to, RowSink sink) throws IOException {
    List<Integer> slice = slice(transpose);
    int width = slice.stream().reduce(1, Math::multiplyExact);
    boolean firstAxis = transpose == columnOrder;
    int chunkLength = reader.chunkLength(firstAxis);
    int step =
        (int) Math.min(to - from, Math.max(1, PIECE / width / chunkLength) * (long) chunkLength);
    double needed = (4.0 + 2 * type.bytes()) * step * width;
    Limits.requireHeap(needed, "one stored piece of " + entry, "save it in smaller chunks");
    boolean inOrder = firstAxis && (!columnOrder || slice.size() < 2);
    int[] places = places(columnOrder ? slice : List.of(width), inOrder ? 0 : width);
    double[] row = new double[places.length];
    for (long done = from; done < to; done += step) {
      int count = (int) Math.min(step, to - done);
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
    return sink;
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
