package io.sparsefold.encoder.internal.fold;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.TrainableUnrolled;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.models.internal.fold.DenseFold;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.teacher.internal.LeastSquares;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** Training and export of {@link FoldCell}. */
public final class TrainableFold extends TrainableUnrolled {
  // The initial weights. These constants and the next date from the work on USPS.
  private static final double RIDGE = 2;
  private static final float STEP_GAIN = 3;
  private static final double DAMPING = 0.25;
  private static final float LOG_SLOPE = 0.05f;
  private static final float PEAK = 0.6f;
  private static final double FLOOR = 0.06;

  // The step sizes of the gains in the threshold, relative to a scalar's.
  private static final float PEAK_STEP = 0.5f;
  private static final double SHIFT_STEP = 0.2;

  /** The first layer's peak, as a share of a true code's length, from which the contrast is 1. */
  private static final double CLEAR_PEAK = 0.3;

  /**
   * Adapts the first weights to restoring rows from a corruption of this root mean square. A
   * threshold should then follow the noise and not the row's size, and a code with many atoms must
   * not be damped. Tuned on patches of train400 with a noise of 25, against set12.
   */
  public static void adaptToNoise(Weights start, double deviation) {
    Gain.DRIVE.update(start, gain -> 0.55 * gain);
    Gain.FEEDBACK.update(start, gain -> 0.55 * gain);
    Gain.PEAK.update(start, gain -> 0.3 * gain);
    Gain.LOG_DAMPING.update(start, gain -> gain - 3);
    Gain.FLOOR.set(start, layer -> 0.9 * deviation);
  }

  @Override
  public InputTransform.Kind inputs() {
    return InputTransform.Kind.PRECONDITIONED;
  }

  @Override
  public Initialization initialize(
      NetworkSpec spec, InputTransform inputs, DenseMatrix rows, double unit) {
    Weights weights = Weights.zeros(spec);
    ridgeStep(weights, inputs);
    double contrast = contrast(weights, rows, unit);
    Gain.DRIVE.set(weights, layer -> STEP_GAIN);
    Gain.FEEDBACK.set(weights, layer -> STEP_GAIN);
    Gain.CODE.set(weights, layer -> 1);
    Gain.LOG_DAMPING.set(weights, layer -> Math.log(DAMPING * contrast));
    Gain.LOG_SLOPE.set(weights, layer -> LOG_SLOPE);
    // Thresholds start high and fall from layer to layer, so that inner codes are sparse.
    Gain.PEAK.set(weights, layer -> PEAK / (1 + layer));
    Gain.FLOOR.set(weights, layer -> FLOOR * unit * contrast);
    return new Initialization(weights, contrast);
  }

  @Override
  protected void cellStepSizes(Weights sizes, double threshold, double scalar) {
    sizes.fill("theta", threshold);
    sizes.fill("gains", scalar);
    Gain.PEAK.set(sizes, layer -> PEAK_STEP * scalar);
    for (Gain gain : List.of(Gain.FLOOR, Gain.AGAINST, Gain.FOR)) {
      gain.set(sizes, layer -> SHIFT_STEP * threshold * scalar);
    }
  }

  @Override
  public Tensor codes(
      DenseWeights weights,
      Tensor rows,
      @Nullable Tensor neighbors,
      @Nullable AuxiliaryLoss auxiliary) {
    DenseFold fold = new DenseFold(weights, rows, neighbors, auxiliary == null);
    DenseFold.Layer last = fold.last();
    if (auxiliary == null) {
      return last.code();
    }
    return last.code()
        .withDerivative(
            gradient -> {
              Map<Tensor, Tensor> parts = new LinkedHashMap<>(Map.of(last.code(), gradient));
              for (int i = 0; i < fold.layers.size() - 1 && auxiliary.hoyerWeight() > 0; i++) {
                parts.put(
                    fold.layers.get(i).code(), auxiliary.hoyerGradient(fold.layers.get(i).code()));
              }
              if (auxiliary.missWeight() > 0) {
                Tensor missed =
                    last.code()
                        .abs()
                        .sign()
                        .minus(1)
                        .times(gradient)
                        .times(-auxiliary.missWeight());
                parts.put(last.value(), missed);
                parts.put(last.threshold(), missed.abs());
              }
              return parts;
            });
  }

  @Override
  protected FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary) {
    return new FoldBackward(network, auxiliary);
  }

  private static double contrast(Weights weights, DenseMatrix rows, double unit) {
    double peak =
        Arrays.stream(PackedMatrix.transposeOf(weights.matrix("W")).product(rows).array())
            .mapToDouble(drive -> STEP_GAIN * Kernels.largestMagnitude(drive, drive.length))
            .average()
            .orElse(0);
    return peak > 0 ? Math.min(1, peak / (CLEAR_PEAK * unit)) : 1;
  }

  /** W = DᵀP and S = −GP, with P = (G + ρI)⁻¹: a step that the atoms' overlap does not slow. */
  private static void ridgeStep(Weights weights, InputTransform inputs) {
    int atoms = weights.spec().atoms();
    Dictionary dictionary = inputs.dictionary();
    float longest = inputs.original().longest();
    double ridge = Math.max(1e-20, RIDGE * longest * longest);
    DMatrixRMaj inverse = new DMatrixRMaj(atoms, atoms);
    for (int i = 0; i < atoms; i++) {
      for (int j = 0; j < atoms; j++) {
        inverse.set(i, j, dictionary.gram().get(i, j) + (i == j ? ridge : 0));
      }
    }
    CommonOps_DDRM.invert(inverse);
    weights.set("W", inputs.weightsFor(LeastSquares.narrowed(inverse)));
    DMatrixRMaj recurrent = CommonOps_DDRM.identity(atoms);
    CommonOps_DDRM.add(ridge, inverse, -1, recurrent, recurrent);
    weights.set("S", LeastSquares.narrowed(recurrent));
  }
}
