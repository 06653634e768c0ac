package io.sparsefold.models.internal.lasso;

import static io.sparsefold.simd.internal.CacheLine.START;

import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.PricingKernels;

/**
 * The inner products of atoms in 16 bits each: their cosines in fixed point. It takes half the
 * memory of floats and half the time to read, and is near enough to tell which few atoms to look at
 * exactly. Threads may share one that none changes.
 */
public final class QuantizedGram {
  private static final PricingKernels KERNELS = KernelProvider.get().pricing();

  /** What stands for a cosine of 1. */
  private static final float ONE = 32760;

  /** A bound on the error of a cosine, with room for the rounding of float sums. */
  public static final double ERROR = 0.6 / ONE;

  /** Shifts each row by a cache line, so that the rows fall in different sets. */
  private static final int SHIFT = 16;

  private final int half;
  private final float[] lengths;
  private final float[] inverseLengths;
  private final int[] words;

  /** Zeros, for atoms of the given squared lengths. */
  public QuantizedGram(double[] squaredLengths) {
    int strips =
        (squaredLengths.length + 2 * PricingKernels.STRIP - 1) / (2 * PricingKernels.STRIP);
    half = strips * PricingKernels.STRIP;
    lengths = new float[2 * half];
    inverseLengths = new float[2 * half];
    for (int k = 0; k < squaredLengths.length; k++) {
      lengths[k] = (float) Math.sqrt(squaredLengths[k]);
      inverseLengths[k] = lengths[k] >= Float.MIN_NORMAL ? 1 / lengths[k] : 0;
    }
    words = new int[offset(squaredLengths.length)];
  }

  /** The length of an array that {@link #combine} writes to. */
  public int width() {
    return 2 * half;
  }

  /** Stores an atom's inner products with all atoms, which zeros may follow. */
  public void setRow(int atom, float[] products) {
    float gain = ONE * inverseLengths[atom];
    for (int j = 0, at = offset(atom); j < half; j++) {
      int other = half + j;
      int low =
          other < products.length
              ? round(gain * products[other] * inverseLengths[other]) & 0xFFFF
              : 0;
      // The low half is read with the high one, as its fraction, so the rounding allows for it.
      words[at + j] = round(gain * products[j] * inverseLengths[j] - low * 0x1p-16f) << 16 | low;
    }
  }

  /**
   * Sets out to zDDᵀ. The error for atom j is at most {@link #ERROR}·‖dⱼ‖·Σ|z|‖d‖.
   *
   * @param starts scratch space for one value an atom of the code
   * @param gains likewise
   */
  public void combine(
      int[] atoms, float[] values, int count, int[] starts, float[] gains, float[] out) {
    for (int i = 0; i < count; i++) {
      starts[i] = offset(atoms[i]);
      gains[i] = values[i] * lengths[atoms[i]] * (0x1p-16f / ONE);
    }
    KERNELS.combine(starts, gains, count, words, half, lengths, out);
  }

  private int offset(int atom) {
    return START + atom * (half + SHIFT);
  }

  /** Adding 1.5·2²³ leaves the nearest integer in the low bits. */
  private static int round(float value) {
    return Float.floatToRawIntBits(value + 0x1.8p23f) - 0x4B400000;
  }
}
