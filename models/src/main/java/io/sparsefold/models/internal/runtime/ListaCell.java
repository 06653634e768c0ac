package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.internal.kernels.Shrink;
import java.util.Arrays;

/**
 * z ← soft(xW + zS, θ), from Gregor and LeCun, "Learning Fast Approximations of Sparse Coding"
 * (2010). A threshold below zero counts as zero.
 */
public final class ListaCell implements Cell {
  private final Shrink shrink;
  private final float[] thresholds;

  ListaCell(Weights weights, Shrink shrink) {
    this.shrink = shrink;
    this.thresholds = Arrays.copyOf(weights.matrix("theta").row(0), shrink.length());
    for (int atom = 0; atom < thresholds.length; atom++) {
      thresholds[atom] = Math.max(0, thresholds[atom]);
    }
  }

  /** An atom's threshold. */
  public float threshold(int atom) {
    return thresholds[atom];
  }

  @Override
  public void step(int layer, float[] drive, float[] feedback, ForwardTrace trace) {
    LayerActivation next = trace.stage(layer);
    shrink.mix(1, drive, 1, feedback, 0, feedback, next.before);
    next.count = shrink.passing(next.before, thresholds, 0, next.atoms);
    for (int i = 0; i < next.count; i++) {
      int atom = next.atoms[i];
      next.values[i] = next.before[atom] - Math.copySign(thresholds[atom], next.before[atom]);
    }
  }
}
