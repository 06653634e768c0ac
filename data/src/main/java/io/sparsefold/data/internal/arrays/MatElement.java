package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;

/**
 * A tagged element of a MATLAB v5 file (MathWorks, "MAT-File Format", chapter 1).
 *
 * @param start where its content is
 * @param size the content's bytes
 * @param end where the next element is
 */
record MatElement(Bytes bytes, ByteOrder order, int type, long start, long size, long end) {
  static final int MATRIX = 14;
  static final int COMPRESSED = 15;

  private static final int MAX_DESCRIPTION_BYTES = 1 << 20;
  private static final Map<Integer, String> NUMBERS =
      Map.of(
          1, "i1", 2, "u1", 3, "i2", 4, "u2", 5, "i4", 6, "u4", 7, "f4", 9, "f8", 12, "i8", 13,
          "u8");

  /** Reads the tag at a position. */
  static MatElement at(Bytes bytes, ByteOrder order, long position) throws IOException {
    int first = read(bytes, position, 4).order(order).getInt();
    if (first >>> 16 != 0) {
      if (first >>> 16 > 4) {
        throw damaged();
      }
      return new MatElement(bytes, order, first & 0xffff, position + 4, first >>> 16, position + 8);
    }
    long size = Integer.toUnsignedLong(read(bytes, position + 4, 4).order(order).getInt());
    long padded = first == COMPRESSED ? size : (size + 7) / 8 * 8;
    return new MatElement(bytes, order, first, position + 8, size, position + 8 + padded);
  }

  static InputException damaged() {
    return new InputException("its MATLAB structure is damaged; copy or save it again");
  }

  private static ByteBuffer read(Bytes bytes, long position, int size) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(size);
    bytes.read(position, buffer);
    return buffer.flip();
  }

  /** The first element inside this one. */
  MatElement first() throws IOException {
    return at(bytes, order, start);
  }

  /** The element after this one. */
  MatElement next() throws IOException {
    return at(bytes, order, end);
  }

  /** The content of an element that describes an array, and so is small. */
  ByteBuffer content(int atLeast) throws IOException {
    if (size < atLeast || size > MAX_DESCRIPTION_BYTES) {
      throw damaged();
    }
    return read(bytes, start, (int) size).order(order);
  }

  /** How its numbers are stored, which may be narrower than their array's class. */
  NpyType numbers() {
    String stored = NUMBERS.get(type);
    if (stored == null) {
      throw damaged();
    }
    return NpyType.parse((order.equals(ByteOrder.BIG_ENDIAN) ? ">" : "<") + stored);
  }
}
