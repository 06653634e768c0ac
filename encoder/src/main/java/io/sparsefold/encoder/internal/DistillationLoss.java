package io.sparsefold.encoder.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.stream.IntStream;

/**
 * ‖ẑ − z‖² + weight·‖ẑD − zD‖²: the error in the code, and in the row that it rebuilds. The second
 * term is measured through the Gram matrix, so its cost does not grow with the width. Unlike the
 * distance to the row itself, it is least at the true code.
 *
 * <p>That term alone would spread small values over all the atoms that resemble a missed one. So
 * the gradient also has an ℓ1 penalty on the atoms that the true code lacks, which, like the {@link
 * AuxiliaryLoss}, is no part of the error. Both enter the gradient gradually: a network that has
 * not yet found its atoms would respond with dense codes, or with none.
 */
public final class DistillationLoss implements Loss {
  // Chosen from short runs on Samson, raw gestures and face features with one strong column.

  /** The least share of the rows' energy that counts as their variance. */
  private static final double MIN_VARIANCE = 0.1;

  /** The ℓ1 penalty, over a true code's length times the weight of the rows' error. */
  private static final double PENALTY = 0.02;

  /** The number of equal parts of a run, in each of which the gradient's terms keep their share. */
  private static final int STAGES = 16;

  private final PackedMatrix gram;
  private final float weight;
  private final float penalty;
  private float share = 1;

  /**
   * A loss in which a share of the rows' variance counts as much as that share of the codes'
   * energy.
   *
   * @param codeEnergy the mean of ‖z‖²
   * @param rowEnergy the mean of ‖x‖²
   * @param variance the rows' variance about their mean
   */
  public DistillationLoss(PackedMatrix gram, double codeEnergy, double rowEnergy, double variance) {
    double scale = Math.max(variance, MIN_VARIANCE * rowEnergy);
    this.gram = gram;
    this.weight = scale > 1e-30 ? (float) (codeEnergy / scale) : 0;
    this.penalty = (float) (PENALTY * Math.sqrt(codeEnergy) * weight * meanDiagonal(gram));
  }

  /** Sets the gradient's terms for a run of which this share is done. Call it between steps. */
  public void anneal(double done) {
    float stage = (float) Math.min(1, Math.ceil(done * STAGES) / STAGES);
    share = stage * stage;
  }

  /** The mean error of some codes. */
  public double error(SparseMatrix codes, SparseMatrix targets) {
    RowErrors errors = new RowErrors(targets);
    double sum = 0;
    for (int row = 0; row < codes.rows(); row++) {
      SparseVector code = codes.row(row);
      sum += errors.measure(row, code.indices(), code.values(), code.nonzeros());
    }
    return sum / Math.max(1, codes.rows());
  }

  @Override
  public Rows rows(Weights weights, TrainingBatch batch) {
    return new RowErrors(batch.targets());
  }

  @Override
  public Value of(Tensor codes, Tensor targets, DenseWeights weights) {
    float[][] weighted = new float[gram.rows()][gram.rows()];
    for (int i = 0; i < weighted.length; i++) {
      for (int j = 0; j < weighted.length; j++) {
        weighted[i][j] = weight * gram.get(i, j);
      }
    }
    Tensor difference = codes.minus(targets);
    Tensor overlaps = difference.product(Tensor.of(weighted));
    Tensor signs = codes.sign(); // Their square is 1 on the code's own atoms, and 0 on the others.
    Tensor unwanted =
        targets.abs().minus(SrscSolver.EPSILON).positive().minus(1).times(-penalty / 2);
    Tensor gradual = overlaps.times(signs).plus(unwanted).times(signs);
    Tensor slope = difference.times(2).plus(gradual.times(Tensor.varying(() -> 2 * share)));
    return new Value(difference.dot(difference.plus(overlaps)), codes.dot(slope.detached()));
  }

  private static double meanDiagonal(PackedMatrix gram) {
    return IntStream.range(0, gram.rows()).mapToDouble(k -> gram.get(k, k)).average().orElse(0);
  }

  /**
   * An atom that a code lacks gets the gradient of the first term only: nothing reads it but the
   * penalty on missed atoms.
   */
  private final class RowErrors implements Rows {
    private final SparseMatrix targets;
    private final int atoms = gram.rows();
    private final float[] target = new float[atoms];
    private final float[] difference = new float[atoms];
    private final float[] overlaps = new float[gram.stride()];
    private final int[] wrongAtoms = new int[atoms];
    private final float[] wrongValues = new float[atoms];

    RowErrors(SparseMatrix targets) {
      this.targets = targets;
    }

    @Override
    public float add(int row, LayerActivation code, float[] gradient) {
      float error = measure(row, code.atoms, code.values, code.count);
      Kernels.scale(2, difference, gradient, atoms);
      for (int i = 0; i < code.count; i++) {
        int atom = code.atoms[i];
        gradient[atom] += 2 * share * weight * overlaps[atom];
        if (Math.abs(target[atom]) <= SrscSolver.EPSILON) {
          gradient[atom] += Math.copySign(share * penalty, code.values[i]);
        }
      }
      return error;
    }

    /** Returns a code's error, and leaves its difference from the true one, and that times G. */
    float measure(int row, int[] indices, float[] values, int count) {
      targets.copyRow(row, target);
      Kernels.scale(-1, target, difference, atoms);
      for (int i = 0; i < count; i++) {
        difference[indices[i]] += values[i];
      }
      int wrong = Kernels.nonzeros(difference, atoms, wrongAtoms, wrongValues);
      gram.combine(wrongAtoms, wrongValues, wrong, overlaps);
      return Kernels.dot(difference, difference, atoms)
          + weight * Math.max(0, Kernels.dot(difference, overlaps, atoms));
    }
  }
}
