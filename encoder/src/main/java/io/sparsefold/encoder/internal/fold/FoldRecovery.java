package io.sparsefold.encoder.internal.fold;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;

/**
 * How fold starts, and what it learns, where the true codes are known. Each layer adds the residual
 * times one linear map from rows to codes, and then shrinks.
 */
public final class FoldRecovery {
  // Adam's step sizes, as multiples of the learning rate. Like the first gains, they were chosen on
  // 500 Gaussian atoms of width 250, and on MNIST's training digits.
  private static final double GAIN_STEP = 10;
  private static final double THRESHOLD_STEP = 30;

  private FoldRecovery() {}

  /**
   * Approximate message passing, which is nearly the best that can be done for independent values
   * and atoms that are unlike each other. It needs each atom to answer to itself with 1.
   *
   * @param map from rows to codes, with a row for each of a row's values
   * @param load a code's nonzeros for each of a row's values
   */
  public static Weights messagePassing(
      NetworkSpec spec, DenseMatrix atoms, DenseMatrix map, double load) {
    DenseMatrix input = map.transposed();
    for (int atom = 0; atom < atoms.rows(); atom++) {
      float own = Kernels.dot(input.row(atom), atoms.row(atom), atoms.columns());
      Kernels.scale(own > 0 ? 1 / own : 0, input.row(atom), input.row(atom), atoms.columns());
    }
    Weights weights = corrections(spec, atoms, input);
    Gain.ONSAGER.set(weights, layer -> Math.min(0.5, 1.25 * load));
    Gain.CORRECTION.set(weights, layer -> Math.min(2.8, 1.5 + 0.16 * layer));
    Gain.LOG_SLOPE.set(weights, layer -> Math.min(1, 0.5 + 0.06 * layer));
    return weights;
  }

  /**
   * A network whose codes are about those of a linear map, for codes whose values depend on each
   * other.
   */
  public static Weights linear(NetworkSpec spec, DenseMatrix atoms, DenseMatrix map) {
    Weights weights = corrections(spec, atoms, map.transposed());
    Gain.ONSAGER.set(weights, layer -> 0.3);
    Gain.CORRECTION.set(weights, layer -> 0.3);
    Gain.LOG_SLOPE.set(weights, layer -> 0.05);
    return weights;
  }

  /** Step sizes under which only message passing's four scalars in each layer are learned. */
  public static Weights scalarSteps(NetworkSpec spec) {
    Weights sizes = Weights.zeros(spec);
    Gain.RESIDUAL.set(sizes, layer -> GAIN_STEP);
    Gain.ONSAGER.set(sizes, layer -> GAIN_STEP);
    Gain.CORRECTION.set(sizes, layer -> THRESHOLD_STEP);
    Gain.LOG_SLOPE.set(sizes, layer -> THRESHOLD_STEP);
    return sizes;
  }

  private static Weights corrections(NetworkSpec spec, DenseMatrix atoms, DenseMatrix input) {
    Weights weights = Weights.zeros(spec);
    weights.set("W", input);
    weights.set("S", PackedMatrix.transposeOf(input).product(atoms));
    weights.scale("S", -1);
    Gain.RESIDUAL.set(weights, layer -> 1);
    Gain.CODE.set(weights, layer -> 1);
    Gain.LOG_DAMPING.set(weights, layer -> -30); // That is none.
    return weights;
  }
}
