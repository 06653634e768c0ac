package io.sparsefold.data.internal.tables;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Reads decimal numbers from bytes. The first 18 digits are scaled in double precision, which is
 * far more than a float keeps, and several times as fast as {@link Double#parseDouble}.
 */
final class Decimals {
  private static final int EXPONENTS = 300;
  private static final long FULL = 100_000_000_000_000_000L;
  private static final double[] POWERS =
      IntStream.rangeClosed(0, EXPONENTS).mapToDouble(n -> Double.parseDouble("1e" + n)).toArray();

  private static final long[] SHIFTS = LongStream.iterate(1, n -> 10 * n).limit(9).toArray();

  private final byte mark;
  private int stop;

  /** Reads numbers with the given decimal mark. */
  Decimals(char mark) {
    this.mark = (byte) mark;
  }

  char mark() {
    return (char) mark;
  }

  /** The number that is all of a cell, or NaN. Typographic signs and digits are understood. */
  double parse(String cell) {
    String plain = Normalizer.normalize(cell, Normalizer.Form.NFKC).replace('\u2212', '-');
    byte[] bytes = plain.strip().getBytes(UTF_8);
    double value = scan(bytes, 0, bytes.length);
    return stop == bytes.length ? value : Double.NaN;
  }

  /** Where the last {@link #scan} stopped. */
  int stop() {
    return stop;
  }

  /** The number that starts at a position, or NaN. */
  double scan(byte[] bytes, int from, int to) {
    int at = from;
    int first = at < to ? bytes[at] : 0;
    int minus = first == '-' ? 1 : 0;
    at += minus;
    if (first == '+') {
      at++;
    }
    long digits = 0;
    int exponent = 0;
    int begin = at;
    for (int digit; at < to && (digit = bytes[at] - '0') >= 0 && digit <= 9; at++) {
      if (digits < FULL) {
        digits = 10 * digits + digit;
      } else {
        exponent++;
      }
    }
    if (at < to && bytes[at] == mark) {
      begin++;
      at++;
      for (int count = 8; count == 8 && at + 8 <= to && digits < FULL / 10_000_000; at += count) {
        long word = SwarBytes.at(bytes, at);
        count = SwarBytes.leadingDigits(word);
        digits = count == 0 ? digits : digits * SHIFTS[count] + SwarBytes.value(word, count);
        exponent -= count;
      }
      for (int digit; at < to && (digit = bytes[at] - '0') >= 0 && digit <= 9; at++) {
        if (digits < FULL) {
          digits = 10 * digits + digit;
          exponent--;
        }
      }
    }
    stop = at;
    if (at == begin) {
      return Double.NaN;
    }
    if (at < to && (bytes[at] | 0x20) == 'e') {
      exponent += exponent(bytes, at + 1, to);
    }
    double size =
        exponent < 0
            ? (double) digits / POWERS[Math.min(EXPONENTS, -exponent)]
            : (double) digits * POWERS[Math.min(EXPONENTS, exponent)];
    return size * (1 - 2 * minus);
  }

  private int exponent(byte[] bytes, int from, int to) {
    boolean negative = from < to && bytes[from] == '-';
    int at = negative || (from < to && bytes[from] == '+') ? from + 1 : from;
    int value = 0;
    for (; at < to && bytes[at] >= '0' && bytes[at] <= '9'; at++) {
      value = Math.min(100_000_000, 10 * value + bytes[at] - '0');
      stop = at + 1;
    }
    return negative ? -value : value;
  }
}
