package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShrinkKernels;

/** The dense part of a network's layer, on arrays of {@link #length} values. */
public final class Shrink {
  private static final ShrinkKernels KERNELS = KernelProvider.get().shrinkage();

  private final int size;
  private final int stride;
  private final int length;
  private final int mask;

  /** Kernels for this many atoms. For non-negative codes, a negative value never passes. */
  public Shrink(int atoms, boolean nonNegative) {
    this.size = atoms;
    this.stride = Kernels.padded(atoms);
    this.length = (atoms + 63) & -64;
    this.mask = nonNegative ? -1 : Integer.MAX_VALUE;
  }

  /** The length of every array, whose values past the atoms are zero. */
  public int length() {
    return length;
  }

  /** Sets out to {@code ga·a + gb·b + gc·c}. */
  public void mix(float ga, float[] a, float gb, float[] b, float gc, float[] c, float[] out) {
    KERNELS.mix(ga, a, gb, b, gc, c, out, stride);
  }

  /** The largest magnitude, or 0 if none is above that. */
  public float peak(float[] values) {
    return KERNELS.peak(values, mask, stride);
  }

  /**
   * Lists, rising, the atoms whose magnitude is above both zero and their threshold plus a shift.
   * Returns their number.
   */
  public int passing(float[] values, float[] thresholds, float shift, int[] atoms) {
    return KERNELS.passing(values, mask, thresholds, shift, size, atoms);
  }

  /** A list for {@link #passing}, which writes a little past the last atom. */
  public int[] newList() {
    return new int[length + 4];
  }
}
