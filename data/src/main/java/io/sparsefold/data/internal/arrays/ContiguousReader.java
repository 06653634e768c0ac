package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** An array whose values lie one after another. */
final class ContiguousReader implements DenseArray.Reader {
  /**
   * Values in a slab across the last axis: enough that each of its many reads is worth making. With
   * a power of two, a row's values would all compete for one place in the cache.
   */
  private static final int STRIDED_READ_VALUES = 2_000_003;

  private final Bytes bytes;
  private final long start;
  private final List<Long> shape;
  private final int valueBytes;
  private final long values;
  private final boolean last;
  private ByteBuffer buffer = ByteBuffer.allocate(0);

  /**
   * Checks the claimed shape against the bytes that there are.
   *
   * @param shape as stored, so reversed for an array in column order
   * @param last whether nothing may follow it, so that a header cannot hide rows
   */
  ContiguousReader(Bytes bytes, long start, List<Long> shape, int valueBytes, boolean last) {
    double claimed = shape.stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b);
    bytes.requireSize((double) start + claimed * valueBytes);
    this.bytes = bytes;
    this.start = start;
    this.shape = shape.isEmpty() ? List.of(1L) : shape;
    this.valueBytes = valueBytes;
    this.values = (long) claimed;
    this.last = last;
  }

  @Override
  public int chunkLength(boolean firstAxis) {
    return firstAxis
        ? 1
        : (int) Math.max(1, STRIDED_READ_VALUES / Math.max(16, values / length(false)));
  }

  private long length(boolean firstAxis) {
    return Math.max(1, shape.get(firstAxis ? 0 : shape.size() - 1));
  }

  @Override
  public ByteBuffer read(boolean firstAxis, long from, int count) throws IOException {
    long length = length(firstAxis);
    long width = values / length;
    int size = Math.toIntExact(width * count * valueBytes);
    if (buffer.capacity() < size) {
      buffer = ByteBuffer.allocateDirect(size);
    }
    buffer.clear();
    if (firstAxis || count == length) {
      bytes.read(start + from * width * valueBytes, buffer.limit(size));
    } else {
      for (int j = 0; j < width; j++) {
        buffer.limit((j + 1) * count * valueBytes);
        bytes.read(start + (j * length + from) * valueBytes, buffer);
      }
    }
    if (last && from + count == length && !bytes.endsAt(start + values * valueBytes)) {
      throw new InputException(
          "more follows the values that its header describes; save it again as one array");
    }
    ByteBuffer slab = buffer.flip();
    buffer = from + count == length ? ByteBuffer.allocate(0) : buffer; // Other files may follow.
    return slab;
  }
}
