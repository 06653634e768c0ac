package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.WarmUp;

/** The width of the kernels' vectors. */
public final class Simd {
  /** Floats in a vector, or 1 for scalar code. */
  public static final int LANES = KernelProvider.get().lanes();

  private Simd() {}

  /** Starts on the vector kernels now, and not after the first work. Call it before timing code. */
  public static void skipScalarWarmUp() {
    WarmUp.setBudget(0);
  }

  /** A width rounded up to whole vectors on every machine. */
  public static int padded(int width) {
    return (width + 15) & -16;
  }
}
