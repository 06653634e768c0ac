package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.internal.kernels.Shrink;

/**
 * One step of SRSC's proximal iteration, from Yang et al., "Support Regularized Sparse Coding and
 * Its Fast Encoder" (2017). With u = soft(xW + zS, λ/L) and the neighbours' votes g, min-pooling
 * keeps u where (L/2)u² > γg, and writes ε where u is zero but g is below zero.
 */
public final class DeepSrscCell implements Cell {
  /** Marks an atom that the neighbours want in the support, though the row has no use for it. */
  public static final float EPSILON = 1e-6f;

  private final Shrink shrink;
  private final boolean nonNegative;
  private final float threshold;
  private final float barrier;

  DeepSrscCell(Weights weights, Shrink shrink) {
    NetworkSpec spec = weights.spec();
    double lipschitz = StrictMath.exp(weights.values()[spec.block("logL").offset()]);
    this.shrink = shrink;
    this.nonNegative = spec.nonNegative();
    this.threshold = (float) (spec.lambda() / lipschitz);
    this.barrier = (float) Math.sqrt(2 * spec.gamma() / lipschitz);
  }

  /** λ/L. */
  public float threshold() {
    return threshold;
  }

  /** Whether a value outlasts the soft threshold. */
  public boolean passes(float value) {
    return (nonNegative ? value : Math.abs(value)) > threshold;
  }

  @Override
  public void step(int layer, float[] drive, float[] feedback, ForwardTrace trace) {
    Neighborhood near = trace.neighborhood;
    LayerActivation next = trace.stage(layer);
    if (layer == 0) {
      shrink.mix(barrier, near.against, 0, feedback, 0, feedback, trace.thresholds);
    }
    shrink.mix(1, drive, 1, feedback, 0, feedback, next.before);
    // An atom in favour stays in the support whatever its value, so list it as if it were large.
    shrink.mix(1, next.before, 1e30f, near.inFavor, 0, near.inFavor, feedback);
    next.count = shrink.passing(feedback, trace.thresholds, threshold, next.atoms);
    for (int i = 0; i < next.count; i++) {
      float value = next.before[next.atoms[i]];
      next.values[i] = passes(value) ? value - Math.copySign(threshold, value) : EPSILON;
    }
  }
}
