package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;

/**
 * The kernels of shortlist coding, in scalar code.
 *
 * <p>A packed score is a float that holds two integer scores of at most {@link #MAX_SCORE} in
 * magnitude, as high × {@link #FIELD} + low. A key is an int that orders atoms by their score, and
 * atoms of one score by falling index.
 */
public class ShortlistKernels {
  /** The weight of the high score in a packed one. */
  public static final int FIELD = 4096;

  /** The largest magnitude of a score. */
  public static final int MAX_SCORE = FIELD / 2 - 1;

  /** The low bits of a key, which hold the complement of its atom. */
  public static final int ATOM_BITS = 18;

  /** The mask of those bits. */
  public static final int ATOM_MASK = (1 << ATOM_BITS) - 1;

  /** Adding this to a small float rounds it to an integer, which the sum's low bits then hold. */
  public static final float ROUNDER = 0x1.8p23f;

  /** Puts values on cache lines when their array of shorts is. */
  public static final int SHORTS_START = 24;

  /** The low bits of a signed key, which hold its atom. Arrays of those begin at START. */
  public static final int SIGNED_ATOM_BITS = 12;

  ShortlistKernels() {}

  /** The columns that {@link #addCombination} takes. It divides 128. */
  public int panel() {
    return 8;
  }

  /**
   * Sums {@code gains[i]} times the {@link #panel} values from {@code w[start + offsets[i]]} on,
   * for each i in a range, and adds the sum to out from {@code at} on.
   *
   * @param base what out is taken to hold: itself, or zeros
   */
  public void addCombination(
      int[] offsets,
      float[] gains,
      int from,
      int to,
      float[] w,
      int start,
      float[] base,
      float[] out,
      int at) {
    float c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0, c5 = 0, c6 = 0, c7 = 0;
    for (int i = from; i < to; i++) {
      int k = start + offsets[i];
      float gain = gains[i];
      c0 += gain * w[k];
      c1 += gain * w[k + 1];
      c2 += gain * w[k + 2];
      c3 += gain * w[k + 3];
      c4 += gain * w[k + 4];
      c5 += gain * w[k + 5];
      c6 += gain * w[k + 6];
      c7 += gain * w[k + 7];
    }
    out[at] = base[at] + c0;
    out[at + 1] = base[at + 1] + c1;
    out[at + 2] = base[at + 2] + c2;
    out[at + 3] = base[at + 3] + c3;
    out[at + 4] = base[at + 4] + c4;
    out[at + 5] = base[at + 5] + c5;
    out[at + 6] = base[at + 6] + c6;
    out[at + 7] = base[at + 7] + c7;
  }

  /**
   * Sets each bucket's key to the largest of its atoms, or to at most {@link #ATOM_MASK} less the
   * number of scores if all of them are negative. Atom j lies in bucket j modulo their number.
   *
   * @param packed at j, the scores of atoms j (high) and {@code half} + j (low)
   * @param half a multiple of the number of buckets, which is a multiple of 16
   * @param signed whether magnitudes are compared
   */
  public void bucketMaxima(float[] packed, int half, boolean signed, int[] keys) {
    for (int bucket = 0; bucket < keys.length; bucket++) {
      int best = ATOM_MASK - 2 * half - bucket;
      for (int j = bucket; j < half; j += keys.length) {
        int both = (int) packed[j];
        int high = (both + FIELD / 2) >> 12;
        int low = both - high * FIELD;
        best = Math.max(best, (signed ? Math.abs(high) : high) << ATOM_BITS | (ATOM_MASK - j));
        best = Math.max(best, (signed ? Math.abs(low) : low) << ATOM_BITS | (ATOM_MASK - half - j));
      }
      keys[bucket] = best;
    }
  }

  /** How many keys, of a multiple of 16, exceed a limit. */
  public int countAbove(int[] keys, int limit) {
    int count = 0;
    for (int key : keys) {
      count += (limit - key) >>> 31;
    }
    return count;
  }

  /**
   * Rounds scale times x to integers. Values k and {@code half} + k become neighbours in out.
   *
   * @param half a multiple of 16
   */
  public void quantize(float[] x, float scale, int half, short[] out, int at) {
    for (int k = 0; k < half; k++) {
      out[at + 2 * k] = (short) Math.rint(scale * x[k]);
      out[at + 2 * k + 1] = (short) Math.rint(scale * x[half + k]);
    }
  }

  /**
   * Sets {@code out[i]} to the inner product, modulo 2¹⁶, of x with row {@code rows[i]} of a
   * matrix. Both begin at {@link #SHORTS_START}, and out has room for 3 more values than are asked
   * for.
   *
   * @param length that of each row, a multiple of 32
   */
  public void shortDots(int[] rows, int count, short[] w, int length, short[] x, int[] out) {
    for (int i = 0; i < count; i++) {
      int sum = 0;
      for (int k = SHORTS_START, at = rows[i] * length; k < SHORTS_START + length; k++) {
        sum += w[at + k] * x[k];
      }
      out[i] = (short) sum;
    }
  }

  /**
   * Adds gain times the values from {@code w[added]} on to x, and returns the inner product of the
   * sum with those from {@code w[next]} on.
   *
   * @param length a multiple of two vectors
   */
  public float addThenDot(float[] w, int added, float gain, int next, float[] x, int length) {
    float sum = 0;
    for (int k = 0; k < length; k++) {
      x[k] += gain * w[added + k];
      sum += x[k] * w[next + k];
    }
    return sum;
  }

  /**
   * Makes the signed keys of the atoms in a range of 16s, from scale times their scores, which
   * start at 0.
   */
  public void signedKeys(float[] scores, float scale, int from, int to, int[] keys) {
    for (int j = from; j < to; j++) {
      keys[START + j] = (int) Math.rint(scale * scores[j - from]) << SIGNED_ATOM_BITS | j;
    }
  }

  /**
   * Subtracts gain times a row of bytes from signed keys, and returns the largest of them.
   *
   * @param bytes four to an int from {@code at} on: byte b of int j, counted from the highest, is
   *     for the key j + b quarters
   * @param gain zero in the bits of the atom
   * @param signed whether magnitudes are compared
   */
  public int subtractThenMax(int[] bytes, int at, int gain, int[] keys, boolean signed) {
    int quarter = (keys.length - START) / 4;
    int most = 0;
    int least = 0;
    for (int b = 0; b < 4; b++) {
      for (int j = 0; j < quarter; j++) {
        int key = keys[START + b * quarter + j] - gain * (bytes[at + j] << 8 * b >> 24);
        keys[START + b * quarter + j] = key;
        most = Math.max(most, key);
        least = Math.min(least, key);
      }
    }
    return signed && -least > most ? least : most;
  }
}
