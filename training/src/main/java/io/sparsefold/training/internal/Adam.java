package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.RowKernels;

/**
 * Kingma and Ba's optimiser, with a learning rate for each weight. It works on the heap, in one
 * pass: a sparse network's step is so short that copying to ND4J's updater and back would dominate
 * it.
 */
public final class Adam {
  private static final RowKernels KERNELS = KernelProvider.get().rows();

  /** The decay of the running mean. */
  public static final float BETA1 = 0.9f;

  /** The decay of the running mean square. */
  public static final float BETA2 = 0.99f;

  /**
   * Keeps the divisor above zero. Its square, added to gradients, keeps moments from subnormals.
   */
  public static final float EPSILON = 1e-7f;

  private static final int BLOCK = 1 << 15;

  private Adam() {}

  /**
   * Replaces a gradient with the step to take against it.
   *
   * @param scale a factor on the gradient
   * @param moments the running means, followed by the running mean squares
   * @param stepsTaken the number of updates before this one
   */
  public static void update(
      float[] gradient,
      float scale,
      float[] moments,
      float[] learningRates,
      long stepsTaken,
      ExecutionContext context) {
    float biasCorrection = biasCorrection(stepsTaken);
    context.blocks(
        gradient.length,
        BLOCK,
        (from, to) ->
            KERNELS.adam(
                gradient,
                scale,
                moments,
                learningRates,
                biasCorrection,
                BETA1,
                BETA2,
                EPSILON,
                from,
                to));
  }

  /** The factor that makes up for moments that started from zero. */
  static float biasCorrection(long stepsTaken) {
    double step = stepsTaken + 1.0;
    return (float) (Math.sqrt(1 - StrictMath.pow(BETA2, step)) / (1 - StrictMath.pow(BETA1, step)));
  }
}
