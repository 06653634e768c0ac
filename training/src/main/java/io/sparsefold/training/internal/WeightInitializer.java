package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.Dictionary;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * An untrained network, from the dictionary D and its Gram matrix G.
 *
 * @param contrast up to 1. Where many atoms are alike, fold's first step spreads a row thinly over
 *     them all; its thresholds, their steps and its damping must then be smaller by this factor
 */
record WeightInitializer(Weights weights, double contrast) {
  private static final float STEP_GAIN = 3;

  /** The first layer's peak, as a share of a true code's length, from which the contrast is 1. */
  private static final double CLEAR_PEAK = 0.3;

  /**
   * The network to train from.
   *
   * @param rows typical features
   * @param unit the typical length of a true code
   */
  static WeightInitializer of(
      NetworkSpec spec, InputTransform features, DenseMatrix rows, double unit) {
    double contrast = 1;
    Weights weights = new Weights(spec, new float[spec.size()]);
    Dictionary dictionary = features.dictionary();
    double lipschitz = Math.max(Float.MIN_NORMAL, 1.01 * dictionary.largestEigenvalue());
    switch (spec.kind()) {
      case LISTA -> {
        gradientStep(weights, features, lipschitz);
        fill(weights, "theta", spec.lambda() / lipschitz);
      }
      case DEEP_SRSC -> {
        gradientStep(weights, features, lipschitz);
        fill(weights, "logL", Math.log(lipschitz));
      }
      case FOLD -> {
        ridgeStep(weights, features);
        contrast = contrast(weights, rows, unit);
        gains(weights, unit, contrast);
      }
    }
    return new WeightInitializer(weights, contrast);
  }

  private static double contrast(Weights weights, DenseMatrix rows, double unit) {
    double peak =
        Arrays.stream(PackedMatrix.transposeOf(weights.matrix("W")).product(rows).array())
            .mapToDouble(drive -> STEP_GAIN * Kernels.largestMagnitude(drive, drive.length))
            .average()
            .orElse(0);
    return peak > 0 ? Math.min(1, peak / (CLEAR_PEAK * unit)) : 1;
  }

  /** W = Dᵀ/L and S = I − G/L, so that a layer is one step of the iterative solver. */
  private static void gradientStep(Weights weights, InputTransform features, double lipschitz) {
    int atoms = weights.spec().atoms();
    PackedMatrix gram = features.dictionary().gram();
    float[][] step = new float[atoms][atoms];
    float[][] recurrent = new float[atoms][atoms];
    for (int i = 0; i < atoms; i++) {
      step[i][i] = (float) (1 / lipschitz);
      for (int j = 0; j < atoms; j++) {
        recurrent[i][j] = (float) ((i == j ? 1 : 0) - gram.get(i, j) / lipschitz);
      }
    }
    weights.set("W", features.weightsFor(DenseMatrix.of(step)));
    weights.set("S", DenseMatrix.of(recurrent));
  }

  /** W = DᵀP and S = −GP, with P = (G + ρI)⁻¹: a step that the atoms' overlap does not slow. */
  private static void ridgeStep(Weights weights, InputTransform features) {
    int atoms = weights.spec().atoms();
    Dictionary dictionary = features.dictionary();
    float longest = features.original().longest();
    double ridge = Math.max(1e-20, 2.0 * longest * longest);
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
    weights.set("W", features.weightsFor(DenseMatrix.of(step)));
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
      gains[Gain.LOG_DAMPING.column] = (float) Math.log(0.25 * contrast);
      gains[Gain.LOG_SLOPE.column] = 0.05f;
      gains[Gain.PEAK.column] = 0.6f / (1 + layer);
      gains[Gain.FLOOR.column] = (float) (0.06 * unit * contrast);
      System.arraycopy(gains, 0, weights.values(), block.row(layer), gains.length);
    }
  }

  private static void fill(Weights weights, String name, double value) {
    NetworkSpec.Block block = weights.spec().block(name);
    Arrays.fill(weights.values(), block.offset(), block.row(block.rows()), (float) value);
  }
}
