package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.Gain;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.Dictionary;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** An untrained network's weights, from the dictionary D and its Gram matrix G. */
final class Start {
  private Start() {}

  /**
   * The weights to train from.
   *
   * @param unit the typical length of a true code
   */
  static Weights weights(Layout layout, Features features, double unit) {
    Weights weights = new Weights(layout, new float[layout.size()]);
    Dictionary dictionary = features.dictionary();
    double lipschitz = Math.max(Float.MIN_NORMAL, 1.01 * dictionary.largestEigenvalue());
    switch (layout.kind()) {
      case LISTA -> {
        gradientStep(weights, features, lipschitz);
        fill(weights, "theta", layout.lambda() / lipschitz);
      }
      case DEEP_SRSC -> {
        gradientStep(weights, features, lipschitz);
        fill(weights, "logL", Math.log(lipschitz));
      }
      case FOLD -> {
        ridgeStep(weights, features);
        gains(weights, unit);
      }
    }
    return weights;
  }

  /** W = Dᵀ/L and S = I − G/L, so that a layer is one step of the iterative solver. */
  private static void gradientStep(Weights weights, Features features, double lipschitz) {
    int atoms = weights.layout().atoms();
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
  private static void ridgeStep(Weights weights, Features features) {
    int atoms = weights.layout().atoms();
    Dictionary dictionary = features.dictionary();
    double ridge = Math.max(1e-20, 2.0 * dictionary.longest() * dictionary.longest());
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
  private static void gains(Weights weights, double unit) {
    Layout.Block block = weights.layout().block("gains");
    for (int layer = 0; layer < block.rows(); layer++) {
      float[] gains = new float[block.columns()];
      gains[Gain.DRIVE.column] = 3;
      gains[Gain.FEEDBACK.column] = 3;
      gains[Gain.CODE.column] = 1;
      gains[Gain.LOG_DAMPING.column] = (float) Math.log(0.25);
      gains[Gain.LOG_SLOPE.column] = 0.05f;
      gains[Gain.PEAK.column] = 0.6f / (1 + layer);
      gains[Gain.FLOOR.column] = (float) (0.06 * unit);
      System.arraycopy(gains, 0, weights.values(), block.row(layer), gains.length);
    }
  }

  private static void fill(Weights weights, String name, double value) {
    Layout.Block block = weights.layout().block(name);
    Arrays.fill(weights.values(), block.offset(), block.row(block.rows()), (float) value);
  }
}
