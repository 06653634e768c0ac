package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Optimizer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How a summed gradient changes the weights, on either backend. Adam takes it after weight tying
 * and adaptive gradient-norm clipping; SGD takes it as it is.
 *
 * @param stepSizes each weight's multiple of the learning rate, under Adam
 * @param tiedAtoms the D of S = S₀ − DW, if the weights are {@linkplain WeightTying tied}
 * @param energy the mean squared length of a true code, which gradients are divided by
 */
record UpdateRule(
    Optimizer optimizer, Weights stepSizes, @Nullable DenseMatrix tiedAtoms, float energy) {
  /** A gradient is clipped to this multiple of the mean norm. It dates from the work on USPS. */
  static final float MAX_NORM = 1.5f;

  /** The share of the mean norm that each step keeps. */
  static final float NORM_DECAY = 0.9f;

  /** The share that it replaces. */
  static final float NORM_RATE = 0.1f;

  /** A mean norm up to this counts as not yet known. */
  static final double MIN_NORM = 1e-6;

  /**
   * The rule for a kind of network.
   *
   * @param atoms the atoms as the network sees them
   * @param unit the typical length of a true code
   * @param batch the rows in a step
   */
  static UpdateRule of(
      Optimizer optimizer,
      Trainable.Initialization start,
      DenseMatrix atoms,
      double unit,
      int batch) {
    NetworkSpec spec = start.weights().spec();
    Trainable kind = Trainable.of(spec.kind());
    double atomEnergy =
        Arrays.stream(atoms.array())
            .mapToDouble(a -> Kernels.dot(a, a, a.length))
            .average()
            .orElse(1);
    Trainable.Scales scales =
        new Trainable.Scales(Math.sqrt(atomEnergy), unit * start.contrast(), batch);
    return new UpdateRule(
        optimizer,
        kind.stepSizes(spec, scales),
        kind.tiesWeights() ? atoms : null,
        (float) (unit * unit));
  }
}
