package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.KernelProvider;

/** The width of the kernels' vectors. */
public final class Simd {
  /** Floats in a vector, or 1 for scalar code. */
  public static final int LANES = KernelProvider.get().lanes();

  private Simd() {}

  /** A width rounded up to whole vectors on every machine. */
  public static int padded(int width) {
    return (width + 15) & -16;
  }
}
