package io.sparsefold.core.internal.kernels;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.simd.internal.VectorAdam;

/**
 * Kingma and Ba's optimiser, with a step size for each weight. It works on the heap, in one pass: a
 * sparse network's step is so short that copying to ND4J's updater and back would dominate it.
 */
public final class Adam {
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
      float[] sizes,
      long stepsTaken,
      ExecutionContext context) {
    double step = stepsTaken + 1.0;
    float gain =
        (float) (Math.sqrt(1 - StrictMath.pow(BETA2, step)) / (1 - StrictMath.pow(BETA1, step)));
    int squares = gradient.length;
    context.blocks(
        gradient.length,
        BLOCK,
        (from, to) -> {
          int done = from + Simd.vectorPart(to - from);
          if (done > from) {
            VectorAdam.update(
                gradient, scale, moments, sizes, gain, BETA1, BETA2, EPSILON, from, done);
          }
          for (int i = done; i < to; i++) {
            float g = gradient[i] * scale + EPSILON * EPSILON;
            moments[i] = (moments[i] - g) * BETA1 + g;
            moments[squares + i] = moments[squares + i] * BETA2 + g * g * (1 - BETA2);
            gradient[i] =
                moments[i] * sizes[i] * gain / ((float) Math.sqrt(moments[squares + i]) + EPSILON);
          }
        });
  }
}
