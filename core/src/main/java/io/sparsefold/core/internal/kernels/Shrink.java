package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.VectorShrink;

/** The dense part of a network's layer, on arrays of {@link #length} values. */
public final class Shrink {
  private final int size;
  private final int stride;
  private final int length;
  private final int mask;

  /** Kernels for this many atoms. For non-negative codes, a negative value never passes. */
  public Shrink(int atoms, boolean nonNegative) {
    this.size = atoms;
    this.stride = Simd.padded(atoms);
    this.length = (atoms + 63) & -64;
    this.mask = nonNegative ? -1 : Integer.MAX_VALUE;
  }

  /** The length of every array, whose values past the atoms are zero. */
  public int length() {
    return length;
  }

  /** Sets out to {@code ga·a + gb·b + gc·c}. */
  public void mix(float ga, float[] a, float gb, float[] b, float gc, float[] c, float[] out) {
    if (Simd.ENABLED) {
      VectorShrink.mix(ga, a, gb, b, gc, c, out, stride);
      return;
    }
    for (int k = 0; k < stride; k++) {
      out[k] = ga * a[k] + gb * b[k] + gc * c[k];
    }
  }

  /** The largest magnitude, or 0 if none is above that. */
  public float peak(float[] values) {
    if (Simd.ENABLED) {
      return VectorShrink.peak(values, mask, stride);
    }
    int peak = 0;
    for (int k = 0; k < stride; k++) {
      peak = Math.max(peak, Float.floatToRawIntBits(values[k]) & mask);
    }
    return Float.intBitsToFloat(peak);
  }

  /**
   * Lists, rising, the atoms whose magnitude is above both zero and their threshold plus a shift.
   * Returns their number.
   */
  public int passing(float[] values, float[] thresholds, float shift, int[] atoms) {
    int count = 0;
    if (!Simd.ENABLED) {
      for (int k = 0; k < size; k++) {
        int bar = Math.max(0, Float.floatToRawIntBits(thresholds[k] + shift));
        atoms[count] = k;
        count += (Float.floatToRawIntBits(values[k]) & mask) > bar ? 1 : 0;
      }
      return count;
    }
    for (int k = 0; k < length; k += Long.SIZE) {
      long bits =
          Integer.toUnsignedLong(VectorShrink.passing(values, mask, thresholds, shift, k))
              | (long) VectorShrink.passing(values, mask, thresholds, shift, k + 32) << 32;
      int end = count + Long.bitCount(bits);
      // Four at a time, spare ones included, so that the usual word costs no mispredicted branch.
      do {
        for (int i = 0; i < 4; i++, bits &= bits - 1) {
          atoms[count + i] = k + Long.numberOfTrailingZeros(bits);
        }
        count += 4;
      } while (bits != 0);
      count = end;
    }
    while (count > 0 && atoms[count - 1] >= size) { // An infinite gain turns the padding into NaN.
      count--;
    }
    return count;
  }

  /** A list for {@link #passing}, which writes a little past the last atom. */
  public int[] newList() {
    return new int[length + 4];
  }
}
