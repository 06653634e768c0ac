package io.sparsefold.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * K-SVD (Aharon, Elad and Bruckstein 2006), as a baseline: each atom in turn, with its
 * coefficients, becomes the best rank-one fit to what the other atoms leave of its rows.
 */
final class KSvd {
  private static final int POWER_STEPS = 50;
  private static final double TOLERANCE = 1e-8;

  private KSvd() {}

  /** The atoms after so many rounds, each of which starts by solving the task. */
  static DenseMatrix learn(CodingTask task, int rounds, ExecutionContext execution) {
    DenseMatrix atoms = task.dictionary().atoms();
    for (int round = 0; round < rounds; round++) {
      Dictionary dictionary = Dictionary.of(atoms, execution);
      SparseMatrix codes = task.withDictionary(dictionary).codes(execution);
      float[][] residuals = task.rows().toDense().copy().array();
      DenseMatrix fits = dictionary.packed().product(codes);
      for (int i = 0; i < residuals.length; i++) {
        Kernels.addScaled(-1, fits.row(i), residuals[i], atoms.columns());
      }
      DenseMatrix values = codes.toDense();
      float[][] updated = new float[atoms.rows()][];
      for (int k = 0; k < updated.length; k++) {
        updated[k] = refit(k, atoms.row(k), values, residuals);
      }
      atoms = DenseMatrix.of(updated);
    }
    return atoms;
  }

  /** The new atom. The residuals are brought up to date with it. */
  private static float[] refit(int k, float[] atom, DenseMatrix codes, float[][] residuals) {
    int[] users = IntStream.range(0, codes.rows()).filter(i -> codes.row(i)[k] != 0).toArray();
    for (int i : users) {
      Kernels.addScaled(codes.row(i)[k], atom, residuals[i], atom.length);
    }
    float[][] left = Arrays.stream(users).mapToObj(i -> residuals[i]).toArray(float[][]::new);
    float[] best = Subspace.leadingDirection(left, atom, POWER_STEPS, TOLERANCE);
    for (float[] residual : left) {
      Kernels.addScaled(-Kernels.dot(residual, best, best.length), best, residual, best.length);
    }
    return best;
  }
}
