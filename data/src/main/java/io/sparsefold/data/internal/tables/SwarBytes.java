package io.sparsefold.data.internal.tables;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Eight bytes of text in one long, the first lowest, looked at all at once. The arithmetic on
 * digits is that of Lemire, "Number parsing at a gigabyte per second" (2021).
 */
final class SwarBytes {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH = 0x0101010101010101L;
  private static final long TOPS = EACH << 7;

  private SwarBytes() {}

  static long at(byte[] bytes, int position) {
    return (long) LONGS.get(bytes, position);
  }

  /** Whether any byte is CR or LF. */
  static boolean endsLine(long word) {
    long feeds = word ^ (EACH * '\n');
    long returns = word ^ (EACH * '\r');
    return ((((feeds - EACH) & ~feeds) | ((returns - EACH) & ~returns)) & TOPS) != 0;
  }

  /** How many digits the word starts with. */
  static int leadingDigits(long word) {
    long values = word ^ (EACH * '0');
    return Long.numberOfTrailingZeros(((values + EACH * 0x76) | values) & TOPS) >>> 3;
  }

  /** The number that the first {@code count} bytes spell, for a count from 1 to 8. */
  static long value(long word, int count) {
    long digits = (word & (EACH * 0x0f)) << (64 - 8 * count);
    long pairs = ((digits * (1 + (10 << 8))) >>> 8) & 0x00ff00ff00ff00ffL;
    long fours = ((pairs * (1 + (100 << 16))) >>> 16) & 0x0000ffff0000ffffL;
    return (fours * (1 + (10_000L << 32))) >>> 32;
  }
}
