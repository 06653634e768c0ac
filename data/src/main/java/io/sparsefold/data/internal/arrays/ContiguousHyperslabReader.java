package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** An array whose values lie one after another. */
final class ContiguousHyperslabReader implements HyperslabReader {
  /** Stands for the end of bytes that others share, which is not this array's to check. */
  static final long ANYWHERE = -1;

  /** Values in a slab across the last axis: enough that each of its many reads is worth making. */
  private static final int STRIDED_READ_VALUES = 1 << 21;

  private final Bytes bytes;
  private final long start;
  private final List<Long> shape;
  private final int valueBytes;
  private final long values;
  private final long end;
  private ByteBuffer buffer = ByteBuffer.allocate(0);

  /**
   * Checks the claimed shape against the bytes that there are.
   *
   * @param shape as stored, so reversed for an array in column order
   * @param end where the bytes must end, or {@link #ANYWHERE}
   */
  ContiguousHyperslabReader(Bytes bytes, long start, List<Long> shape, int valueBytes, long end)
      throws IOException {
    double claimed = count(shape);
    if (claimed * valueBytes > bytes.atMost() - (double) start) {
      throw new InputException(
          "it is cut short: its header claims %s of values, more than it holds; copy or save it again"
              .formatted(Limits.size(claimed * valueBytes)));
    }
    this.bytes = bytes;
    this.start = start;
    this.shape = shape.isEmpty() ? List.of(1L) : shape;
    this.valueBytes = valueBytes;
    this.values = (long) claimed;
    this.end = end;
  }

  /** An array that nothing may follow, so that a header cannot hide rows. */
  static HyperslabReader toTheEnd(Bytes bytes, long start, List<Long> shape, int valueBytes)
      throws IOException {
    return new ContiguousHyperslabReader(
        bytes, start, shape, valueBytes, start + (long) (count(shape) * valueBytes));
  }

  private static double count(List<Long> shape) {
    return shape.stream().mapToDouble(Long::doubleValue).reduce(1, (a, b) -> a * b);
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
    if (end != ANYWHERE && from + count == length && !bytes.endsAt(end)) {
      throw new InputException(
          "more follows the values that its header describes; save it again as one array");
    }
    ByteBuffer slab = buffer.flip();
    buffer = from + count == length ? ByteBuffer.allocate(0) : buffer; // Other files may follow.
    return slab;
  }
}
