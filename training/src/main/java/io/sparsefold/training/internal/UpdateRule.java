package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.RowKernels;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.training.Optimizer;
import java.util.ArrayList;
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
 * @param logarithmic whether the batch's mean error is added to that. The logarithm of the error is
 *     then minimised, whose gradient keeps its size while the error falls by ten orders
 */
record UpdateRule(
    Optimizer optimizer,
    Weights stepSizes,
    @Nullable DenseMatrix tiedAtoms,
    float energy,
    boolean logarithmic) {
  // Adam's decays of the running mean and mean square, and what keeps its divisor above zero.
  static final float BETA1 = 0.9f;
  static final float BETA2 = 0.99f;
  static final float EPSILON = 1e-7f;

  /** A gradient is clipped to this multiple of the mean norm. It dates from the work on USPS. */
  private static final float MAX_NORM = 1.5f;

  // The shares of the mean norm that each step keeps and replaces.
  private static final float NORM_DECAY = 0.9f;
  private static final float NORM_RATE = 0.1f;

  /** A mean norm up to this counts as not yet known. */
  private static final double MIN_NORM = 1e-6;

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
    double length = Math.sqrt(Moments.of(atoms).energy());
    Weights sizes =
        kind.stepSizes(spec, new Trainable.Scales(length, unit * start.contrast(), batch));
    DenseMatrix tied = kind.tiesWeights() ? atoms : null;
    return new UpdateRule(optimizer, sizes, tied, (float) (unit * unit), false);
  }

  /** The factor that makes up for Adam's moments having started from zero. */
  static float biasCorrection(long stepsTaken) {
    double step = stepsTaken + 1.0;
    return (float) (Math.sqrt(1 - StrictMath.pow(BETA2, step)) / (1 - StrictMath.pow(BETA1, step)));
  }

  /**
   * Clips the gradient of so many rows, and replaces it with Adam's step, in one pass on the heap.
   *
   * @param moments the running means, the running mean squares, and the mean norm
   */
  void adam(
      float[] gradient, int rows, double error, float[] moments, long steps, ExecutionContext job) {
    int size = gradient.length;
    Kernels.scale(
        1 / (rows * energy + (logarithmic ? (float) error : 0)), gradient, gradient, size);
    float norm = (float) Math.sqrt(Kernels.dot(gradient, gradient, size));
    float usual = moments[2 * size];
    float allowed = usual > MIN_NORM ? Math.min(norm, MAX_NORM * usual) : norm;
    moments[2 * size] = usual > MIN_NORM ? NORM_DECAY * usual + NORM_RATE * allowed : allowed;
    float clip = norm > allowed ? allowed / norm : 1;
    var adam = new RowKernels.AdamStep(clip, biasCorrection(steps), BETA1, BETA2, EPSILON);
    float[] sizes = stepSizes.values();
    RowKernels kernels = KernelProvider.get().rows();
    job.blocks(size, 1 << 15, (from, to) -> kernels.adam(gradient, moments, sizes, adam, from, to));
  }

  /**
   * The dense description of a step, from a row of the weights and the optimiser's state to the
   * next.
   *
   * @param gradients each block's, summed over so many rows, as the error is
   */
  Tensor apply(Tensor state, List<Tensor> gradients, int rows, Tensor error, Tensor rate) {
    int size = stepSizes.values().length;
    Tensor weights = state.slice(0, size);
    if (optimizer == Optimizer.SGD) {
      Tensor step = Tensor.join(gradients).times(rate);
      return Tensor.join(List.of(weights.minus(step), state.slice(size, state.columns)));
    }
    Tensor tie = tiedAtoms == null ? null : Tensor.of(tiedAtoms.array());
    List<Tensor> blocks = new ArrayList<>(gradients); // Tied weights begin with W and S.
    if (tie != null) {
      blocks.set(0, blocks.get(0).minus(blocks.get(1).transposedTimes(tie)));
    }

    Tensor divisor = logarithmic ? error.plus(rows * energy) : Tensor.of(rows * energy);

    // The norm is clipped without a branch, which would have to read it.
    Tensor scaled = Tensor.join(blocks).over(divisor);
    Tensor norm = scaled.length();
    Tensor past = state.slice(3 * size, 3 * size + 1);
    Tensor usual = Tensor.of(MIN_NORM).minus(past).positive().times(norm).max(past);
    Tensor allowed = usual.times(MAX_NORM).min(norm);
    Tensor clipped = scaled.times(allowed.over(norm.plus(Float.MIN_NORMAL)));

    Tensor mean = blend(state.slice(size, 2 * size), BETA1, clipped);
    Tensor square = blend(state.slice(2 * size, 3 * size), BETA2, clipped.times(clipped));
    Tensor step = mean.over(square.sqrt().plus(EPSILON)).times(Tensor.of(stepSizes.values()));
    if (tie != null) {
      DenseWeights steps = DenseWeights.of(stepSizes.spec(), step);
      Map<String, Tensor> spread = new LinkedHashMap<>(steps.blocks());
      spread.put("S", steps.get("S").minus(tie.timesTransposed(steps.get("W"))));
      step = Tensor.join(List.copyOf(spread.values()));
    }
    return Tensor.join(
        List.of(weights.minus(step.times(rate)), mean, square, blend(usual, NORM_DECAY, allowed)));
  }

  private static Tensor blend(Tensor mean, float decay, Tensor latest) {
    return mean.times(decay).plus(latest.times(1 - decay));
  }
}
