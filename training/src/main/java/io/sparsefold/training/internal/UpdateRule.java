package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.training.Optimizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a summed gradient changes the weights, on any backend. Adam takes it after weight tying and
 * adaptive gradient-norm clipping; SGD takes it as it is.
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

  /**
   * The dense description of a step, from a row of the weights and the optimiser's state to the
   * next.
   *
   * @param gradients each block's, summed over so many rows
   */
  Tensor apply(Tensor state, List<Tensor> gradients, int rows, Tensor rate) {
    int size = stepSizes.values().length;
    Tensor weights = state.slice(0, size);
    if (optimizer == Optimizer.SGD) {
      return Tensor.join(
          List.of(
              weights.minus(Tensor.join(gradients).times(rate)), state.slice(size, state.columns)));
    }
    Tensor tie =
        tiedAtoms == null
            ? null
            : Tensor.of(
                Arrays.stream(tiedAtoms.array()).map(UpdateRule::negated).toArray(float[][]::new));
    List<Tensor> blocks = new ArrayList<>(gradients); // Tied weights begin with W and S.
    if (tie != null) {
      blocks.set(0, blocks.get(0).plus(blocks.get(1).transposedTimes(tie)));
    }
    Tensor gradient = Tensor.join(blocks);

    // The norm is clipped without a branch, which would have to read it.
    Tensor scaled = gradient.times(1 / (rows * energy));
    Tensor norm = scaled.length();
    Tensor past = state.slice(3 * size, 3 * size + 1);
    Tensor usual = Tensor.of(MIN_NORM).minus(past).positive().times(norm).max(past);
    Tensor allowed = usual.times(MAX_NORM).min(norm);
    Tensor clipped = scaled.times(allowed.over(norm.plus(Float.MIN_NORMAL)));

    Tensor mean = blend(state.slice(size, 2 * size), Adam.BETA1, clipped);
    Tensor square = blend(state.slice(2 * size, 3 * size), Adam.BETA2, clipped.times(clipped));
    Tensor step = mean.over(square.sqrt().plus(Adam.EPSILON)).times(Tensor.of(stepSizes.values()));
    if (tie != null) {
      DenseWeights steps = DenseWeights.of(stepSizes.spec(), step);
      Map<String, Tensor> spread = new LinkedHashMap<>(steps.blocks());
      spread.put("S", tie.timesTransposed(steps.get("W")).plus(steps.get("S")));
      step = Tensor.join(List.copyOf(spread.values()));
    }
    return Tensor.join(
        List.of(weights.minus(step.times(rate)), mean, square, blend(usual, NORM_DECAY, allowed)));
  }

  private static Tensor blend(Tensor mean, float decay, Tensor latest) {
    return mean.times(decay).plus(Tensor.of(1 - decay).mix(List.of(latest)));
  }

  private static float[] negated(float[] row) {
    float[] result = new float[row.length];
    Kernels.scale(-1, row, result, row.length);
    return result;
  }
}
