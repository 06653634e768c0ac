package io.sparsefold.simd.internal;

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

  /** The columns of a panel. A matrix in panels holds one after the other, each row by row. */
  public static final int PANEL = 32;

  /** Where the first panel starts in its array, which puts it on a cache line. */
  public static final int START = 12;

  /** The rows that {@link #multiply} takes at a time. */
  public static final int TILE = 4;

  ShortlistKernels() {}

  /**
   * Multiplies the first rows of a by a matrix in panels. It may go on to a multiple of {@link
   * #TILE} rows, which both arrays must have.
   */
  public void multiply(float[][] a, int count, int depth, float[] w, int columns, float[][] out) {
    for (int column = 0; column < columns; column += 8) {
      int start = offset(0, column, depth);
      for (int i = 0; i < count; i++) {
        float[] row = a[i];
        float c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0, c5 = 0, c6 = 0, c7 = 0;
        for (int k = 0; k < depth; k++) {
          int at = start + k * PANEL;
          c0 += row[k] * w[at];
          c1 += row[k] * w[at + 1];
          c2 += row[k] * w[at + 2];
          c3 += row[k] * w[at + 3];
          c4 += row[k] * w[at + 4];
          c5 += row[k] * w[at + 5];
          c6 += row[k] * w[at + 6];
          c7 += row[k] * w[at + 7];
        }
        float[] sums = out[i];
        sums[column] = c0;
        sums[column + 1] = c1;
        sums[column + 2] = c2;
        sums[column + 3] = c3;
        sums[column + 4] = c4;
        sums[column + 5] = c5;
        sums[column + 6] = c6;
        sums[column + 7] = c7;
      }
    }
  }

  /** Where a value stands in a matrix in panels that has {@code depth} rows. */
  public static int offset(int row, int column, int depth) {
    return START + (column / PANEL * depth + row) * PANEL + column % PANEL;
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
   * Sets {@code out[i]} to the inner product of x with row {@code rows[i]} of a packed matrix. Both
   * are zero-padded to a multiple of 16, and out has room for 16 more values than are asked for.
   */
  public void dots(
      int[] rows, int count, float[] w, int start, int stride, float[] x, int length, float[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = RowKernels.addProducts(0, w, start + rows[i] * stride, x, 0, length);
    }
  }
}
