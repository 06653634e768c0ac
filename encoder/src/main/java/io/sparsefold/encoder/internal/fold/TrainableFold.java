package io.sparsefold.encoder.internal.fold;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.FoldLayer;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.AdjustableOutput;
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
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

  @Override
  public UnrolledLayer layer(NetworkSpec spec) {
    FoldLayer layer = new FoldLayer();
    layer.setNeighbors(spec.neighbors());
    return layer;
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
    gains(weights, unit, contrast);
    return new Initialization(weights, contrast);
  }

  @Override
  protected void cellStepSizes(Weights sizes, double threshold, double scalar) {
    sizes.fill("theta", threshold);
    sizes.fill("gains", scalar);
    for (int layer = 0; layer < sizes.spec().layers(); layer++) {
      int gains = sizes.spec().block("gains").row(layer);
      sizes.values()[gains + Gain.PEAK.column] *= PEAK_STEP;
      for (Gain gain : List.of(Gain.FLOOR, Gain.AGAINST, Gain.FOR)) {
        sizes.values()[gains + gain.column] *= (float) (SHIFT_STEP * threshold);
      }
    }
  }

  @Override
  public Tensor codes(
      DenseWeights weights,
      Tensor rows,
      @Nullable Tensor neighbors,
      @Nullable AuxiliaryLoss auxiliary) {
    DenseFold fold = new DenseFold(weights, rows, neighbors, auxiliary == null);
    return fold.codes()
        .withDerivative(
            new Tensor.Derivative(
                List.of(fold.drive, weights.get("S"), weights.get("theta"), weights.get("gains")),
                gradient ->
                    new StackedFoldGradient(fold)
                        .of(gradient, Objects.requireNonNullElse(auxiliary, AuxiliaryLoss.NONE))));
  }

  @Override
  protected FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary) {
    return new FoldBackward(network, auxiliary);
  }

  @Override
  public AdjustableOutput output() {
    return new FoldOutput();
  }

  /** It nearly always has the lowest error. */
  @Override
  public int searchWeight() {
    return 4;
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
    float[][] step = new float[atoms][atoms];
    float[][] recurrent = new float[atoms][atoms];
    for (int i = 0; i < atoms; i++) {
      for (int j = 0; j < atoms; j++) {
        step[i][j] = (float) inverse.get(i, j);
        recurrent[i][j] = (float) (ridge * inverse.get(i, j) - (i == j ? 1 : 0));
      }
    }
    weights.set("W", inputs.weightsFor(DenseMatrix.of(step)));
    weights.set("S", DenseMatrix.of(recurrent));
  }

  /** Thresholds start high and fall from layer to layer, so that inner codes are sparse. */
  private static void gains(Weights weights, double unit, double contrast) {
    NetworkSpec.Block block = weights.spec().block("gains");
    for (int layer = 0; layer < block.rows(); layer++) {
      float[] gains = new float[block.columns()];
      gains[Gain.DRIVE.column] = STEP_GAIN;
      gains[Gain.FEEDBACK.column] = STEP_GAIN;
      gains[Gain.CODE.column] = 1;
      gains[Gain.LOG_DAMPING.column] = (float) Math.log(DAMPING * contrast);
      gains[Gain.LOG_SLOPE.column] = LOG_SLOPE;
      gains[Gain.PEAK.column] = PEAK / (1 + layer);
      gains[Gain.FLOOR.column] = (float) (FLOOR * unit * contrast);
      System.arraycopy(gains, 0, weights.values(), block.row(layer), gains.length);
    }
  }
}
