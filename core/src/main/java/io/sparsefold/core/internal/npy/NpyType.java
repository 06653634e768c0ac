package io.sparsefold.core.internal.npy;

import io.sparsefold.core.InputException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A real number type of NumPy, or one of the short floating-point types of machine learning.
 *
 * @param kind f for floating point, i for signed, u for unsigned, b for boolean; the constants of
 *     the short types have letters of their own
 * @param bytes the size of one value
 * @param order the byte order
 */
public record NpyType(char kind, int bytes, ByteOrder order) {
  /** The type of rows and codes. */
  public static final NpyType FLOAT32 = new NpyType('f', 4, ByteOrder.LITTLE_ENDIAN);

  /** The type of indices. */
  public static final NpyType INT32 = new NpyType('i', 4, ByteOrder.LITTLE_ENDIAN);

  /** The type of offsets and shapes. */
  public static final NpyType INT64 = new NpyType('i', 8, ByteOrder.LITTLE_ENDIAN);

  /** The upper half of a float32. */
  public static final NpyType BFLOAT16 = new NpyType('B', 2, ByteOrder.LITTLE_ENDIAN);

  /** Four bits of exponent and three of fraction, without infinities. */
  public static final NpyType FLOAT8_E4M3 = new NpyType('E', 1, ByteOrder.LITTLE_ENDIAN);

  /** The upper half of a float16. */
  public static final NpyType FLOAT8_E5M2 = new NpyType('H', 1, ByteOrder.LITTLE_ENDIAN);

  /** Whether a descriptor names a real number type. */
  public static boolean isReal(String descriptor) {
    return descriptor.matches("[<>|=](f[248]|[iu][1248]|b1)");
  }

  /** Reads a descriptor such as {@code <f4}. */
  public static NpyType parse(String descriptor) {
    if (!isReal(descriptor)) {
      throw new InputException(
          "its values are of type %s, but real numbers are needed".formatted(descriptor));
    }
    ByteOrder order = descriptor.charAt(0) == '>' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    return new NpyType(descriptor.charAt(1), descriptor.charAt(2) - '0', order);
  }

  /** The descriptor, as a header spells it. */
  public String descriptor() {
    return (order.equals(ByteOrder.BIG_ENDIAN) ? ">" : "<") + kind + bytes;
  }

  /** NumPy's name for it, such as {@code float32}. */
  public String name() {
    return switch (kind) {
      case 'f' -> "float" + 8 * bytes;
      case 'i' -> "int" + 8 * bytes;
      case 'u' -> "uint" + 8 * bytes;
      case 'B' -> "bfloat16";
      case 'E' -> "float8_e4m3";
      case 'H' -> "float8_e5m2";
      default -> "bool";
    };
  }

  /** Whether it has values that float32 rounds. */
  public boolean exceedsFloat32() {
    return bytes > (isInteger() ? 2 : 4);
  }

  /** Whether its values are whole numbers. */
  public boolean isInteger() {
    return kind == 'i' || kind == 'u' || kind == 'b';
  }

  /** Takes the next value from a buffer that is in this type's byte order. */
  public double next(ByteBuffer buffer) {
    return switch (kind) {
      case 'f' ->
          bytes == 2
              ? unpack(buffer.getShort(), 5, 10, true)
              : bytes == 4 ? buffer.getFloat() : buffer.getDouble();
      case 'B' -> Float.intBitsToFloat(buffer.getShort() << 16);
      case 'E' -> unpack(buffer.get(), 4, 3, false);
      case 'H' -> unpack(buffer.get(), 5, 2, true);
      default -> {
        long bits = nextInteger(buffer);
        yield kind == 'i' || bits >= 0 ? (double) bits : (double) bits + 0x1p64;
      }
    };
  }

  /** Takes the next value of an integer type, and gives all of its digits. */
  public String nextDigits(ByteBuffer buffer) {
    long bits = nextInteger(buffer);
    return kind == 'i' ? Long.toString(bits) : Long.toUnsignedString(bits);
  }

  private long nextInteger(ByteBuffer buffer) {
    long signed =
        switch (bytes) {
          case 1 -> buffer.get();
          case 2 -> buffer.getShort();
          case 4 -> buffer.getInt();
          default -> buffer.getLong();
        };
    return kind == 'i' ? signed : signed & (-1L >>> (64 - 8 * bytes));
  }

  /** Takes the next values from a buffer that is in this type's byte order. */
  public void next(ByteBuffer buffer, float[] into, int at, int count) {
    int start = buffer.position();
    if (kind == 'f' && bytes == 4) {
      buffer.asFloatBuffer().get(into, at, count);
    } else if (kind == 'f' && bytes == 8) {
      for (int i = 0; i < count; i++) {
        into[at + i] = (float) buffer.getDouble(start + 8 * i);
      }
    } else if (kind == 'u' && bytes == 1) {
      for (int i = 0; i < count; i++) {
        into[at + i] = buffer.get(start + i) & 0xff;
      }
    } else {
      for (int i = 0; i < count; i++) {
        into[at + i] = (float) next(buffer);
      }
    }
    buffer.position(start + bytes * count);
  }

  /** A short float. With all exponent bits set, it is as usual, unless it has no infinities. */
  private static double unpack(int bits, int exponentBits, int fractionBits, boolean infinities) {
    int top = (1 << exponentBits) - 1;
    int exponent = (bits >> fractionBits) & top;
    int one = 1 << fractionBits;
    int fraction = bits & (one - 1);
    double magnitude =
        Math.scalb(
            fraction + (exponent > 0 ? one : 0.0), Math.max(1, exponent) - top / 2 - fractionBits);
    if (exponent == top && (infinities || fraction == one - 1)) {
      magnitude = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    }
    return bits < 0 ? -magnitude : magnitude;
  }
}
