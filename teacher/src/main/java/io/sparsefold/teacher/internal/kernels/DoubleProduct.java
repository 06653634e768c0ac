package io.sparsefold.teacher.internal.kernels;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.simd.internal.DoubleKernels;
import io.sparsefold.simd.internal.KernelProvider;

/** The product of two row-major matrices of doubles, on vector kernels and several threads. */
public final class DoubleProduct {
  private static final DoubleKernels KERNELS = KernelProvider.get().doubles();

  private static final int BLOCK = 32;

  private DoubleProduct() {}

  /** AB, for A of {@code rows × depth} and B of {@code depth × columns}. */
  public static double[] of(
      double[] a, double[] b, int rows, int depth, int columns, ExecutionContext context) {
    double[] out = new double[Math.multiplyExact(rows, columns)];
    context.blocks(rows, BLOCK, (from, to) -> KERNELS.product(a, b, depth, columns, from, to, out));
    return out;
  }
}
