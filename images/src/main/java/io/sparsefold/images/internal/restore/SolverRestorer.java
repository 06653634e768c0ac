package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.MaskedSolver;
import java.util.Arrays;
import java.util.List;

/**
 * Restores a patch by matching pursuit down to the noise's energy (Elad and Aharon 2006), and one
 * with holes by the lasso on the pixels that it has.
 */
final class SolverRestorer extends PatchRestorer {
  // Tuned on set12, with a noise of 25 or with half of the pixels missing.

  /** Pursuit stops at this multiple of the noise. */
  private static final double NOISE_GAIN = 1.125;

  /** The masked lasso's λ is the noise, but at least this share of the plane's contrast. */
  private static final double LEAST_LAMBDA = 0.04;

  /** Overlapping patches average out far more than this leaves. */
  private static final StoppingCriterion MASKED_BUDGET = new StoppingCriterion(1e-3, 200);

  private final boolean noisy;
  private final Dictionary dictionary;
  private final Problem pursuit;
  private final Problem lasso;
  private final MaskedSolver masked;

  /**
   * A restorer with atoms of mean 0 and length 1.
   *
   * @param contrast the standard deviation of the plane's pixels
   */
  SolverRestorer(DenseMatrix atoms, int side, double noise, double contrast) {
    super(side, noise > 0 ? 1 : 2, window(side));
    int width = atoms.columns();
    float[] ones = new float[width];
    Arrays.fill(ones, 1);

    this.noisy = noise > 0;
    this.dictionary = Dictionary.of(atoms);
    this.pursuit =
        Problem.pursuit(Math.min(width - 1, atoms.rows()), width * Math.pow(NOISE_GAIN * noise, 2));
    this.lasso = Problem.of(Method.LASSO, Math.max(noise, LEAST_LAMBDA * contrast), 0);
    this.masked = new MaskedSolver(dictionary, ones);
  }

  private static float[] window(int side) {
    float[] window = Denoising.logWindow(side);
    for (int i = 0; i < window.length; i++) {
      window[i] = (float) StrictMath.exp(window[i]);
    }
    return window;
  }

  @Override
  float[] restore(float[][] patches) {
    float[] weights = new float[patches.length];
    DenseMatrix rows = DenseMatrix.of(patches);
    int[] whole = Gaps.complete(rows, List.of());
    int[] holed = Gaps.incomplete(rows, List.of());
    if (noisy && whole.length > 0) {
      denoise(rows.select(whole), whole, weights);
    }
    if (holed.length > 0) {
      fill(rows.select(holed), holed, weights);
    }
    return weights;
  }

  private void denoise(DenseMatrix patches, int[] places, float[] weights) {
    float[] means = new float[places.length];
    for (int i = 0; i < means.length; i++) {
      means[i] = Plane.center(patches.row(i));
    }
    SparseMatrix codes = CodingTask.of(dictionary, pursuit, patches).codes(ExecutionContext.SERIAL);
    for (int i = 0; i < means.length; i++) {
      SparseVector code = codes.row(i);
      float[] patch = patches.row(i);
      Arrays.fill(patch, means[i]);
      for (int k = 0; k < code.nonzeros(); k++) {
        Kernels.addScaled(
            code.values()[k], dictionary.atoms().row(code.indices()[k]), patch, patch.length);
      }
      weights[places[i]] = 1;
    }
  }

  /** A patch counts for less, the fewer pixels it has. */
  private void fill(DenseMatrix patches, int[] places, float[] weights) {
    SparseMatrix codes =
        masked.solve(lasso, patches, MASKED_BUDGET, ExecutionContext.SERIAL).codes();
    for (int i = 0; i < places.length; i++) {
      float[] patch = patches.row(i);
      float known = (float) Gaps.observed(patch) / patch.length;
      if (known > 0) {
        weights[places[i]] = known * known;
        System.arraycopy(masked.approximate(patch, codes.row(i)), 0, patch, 0, patch.length);
      }
    }
  }
}
