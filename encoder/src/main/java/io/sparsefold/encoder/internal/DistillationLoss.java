package io.sparsefold.encoder.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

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
  private @Nullable INDArray gramOnDevice;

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
  public Value of(
      INDArray codes, Nd4jBatch batch, ParameterBlocks weights, ParameterBlocks gradients) {
    INDArray difference = Ops.subtract(codes, batch.targets(), Ops.like(codes));
    INDArray overlaps = Ops.product(difference, onDevice(codes), Ops.Transpose.NONE);
    Ops.scale(overlaps, weight, overlaps);
    INDArray error = Ops.dot(difference, Ops.add(difference, overlaps, Ops.like(codes)));

    INDArray signs = Ops.sign(codes, Ops.like(codes));
    INDArray unwanted = Ops.magnitude(batch.targets(), false, Ops.like(codes));
    Ops.positive(Ops.shift(unwanted, -SrscSolver.EPSILON, unwanted), unwanted);
    Ops.scale(Ops.shift(unwanted, -1, unwanted), -share * penalty, unwanted);
    // The signs' square is 1 on the code's own atoms, and 0 on the others.
    Ops.multiply(Ops.scale(overlaps, 2 * share, overlaps), signs, overlaps);
    Ops.multiply(Ops.add(overlaps, unwanted, overlaps), signs, overlaps);
    return new Value(error, Ops.add(Ops.scale(difference, 2, difference), overlaps, difference));
  }

  private static double meanDiagonal(PackedMatrix gram) {
    return IntStream.range(0, gram.rows()).mapToDouble(k -> gram.get(k, k)).average().orElse(0);
  }

  /** Copies the Gram matrix to the device at the first step, outside any workspace. */
  private INDArray onDevice(INDArray like) {
    if (gramOnDevice == null) {
      float[][] rows = new float[gram.rows()][];
      Arrays.setAll(
          rows, i -> Arrays.copyOfRange(gram.data(), gram.offset(i), gram.offset(i) + rows.length));
      gramOnDevice = Nd4j.createFromArray(rows).castTo(like.dataType()).detach();
    }
    return gramOnDevice;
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
