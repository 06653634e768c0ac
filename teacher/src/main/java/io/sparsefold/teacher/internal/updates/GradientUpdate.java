package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;

/**
 * The step D + ζZᵀC, with the atoms then scaled back to length 1: equation 18 of Liu, Ying and
 * Liang, "An efficient augmented Lagrangian algorithm for graph regularized sparse coding in
 * clustering".
 *
 * <p>The multiplier C is taken where it settles, at X − ZD. The paper gives no ζ. This one starts
 * long and is halved for as long as that lowers the error.
 */
final class GradientUpdate implements DictionaryUpdate {
  private static final int HALVINGS = 30;

  @Override
  public DenseMatrix update(
      DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context) {
    double energy = 0;
    for (int k = 0; k < atoms.rows(); k++) {
      energy += sums.codeGram()[k][k] / atoms.rows();
    }
    if (energy == 0) {
      return atoms;
    }
    DenseMatrix direction = direction(atoms, sums, energy);
    DenseMatrix best = atoms;
    double lowest = sums.misfit(atoms);
    boolean improved = false;
    for (int halving = 0; halving < HALVINGS; halving++) {
      context.stopIfCancelled();
      DenseMatrix trial = step(atoms, direction, Math.scalb(4f, -halving));
      double misfit = sums.misfit(trial);
      if (misfit < lowest) {
        best = trial;
        lowest = misfit;
        improved = true;
      } else if (improved) {
        break;
      }
    }
    return best;
  }

  /** Zᵀ(X − ZD), over the mean energy of an atom's coefficients. */
  private static DenseMatrix direction(
      DenseMatrix atoms, SufficientStatistics sums, double energy) {
    float[][] overlaps = new float[atoms.rows()][atoms.rows()];
    for (int k = 0; k < overlaps.length; k++) {
      for (int l = 0; l < overlaps.length; l++) {
        overlaps[k][l] = (float) (sums.codeGram()[k][l] / energy);
      }
    }
    DenseMatrix direction = PackedMatrix.of(atoms).product(DenseMatrix.of(overlaps));
    for (int k = 0; k < overlaps.length; k++) {
      float[] row = direction.row(k);
      for (int j = 0; j < row.length; j++) {
        row[j] = (float) (sums.codeRows()[k][j] / energy - row[j]);
      }
    }
    return direction;
  }

  private static DenseMatrix step(DenseMatrix atoms, DenseMatrix direction, float length) {
    int width = atoms.columns();
    float[][] moved = new float[atoms.rows()][];
    for (int k = 0; k < moved.length; k++) {
      moved[k] = atoms.row(k).clone();
      Kernels.addScaled(length, direction.row(k), moved[k], width);
      if (Kernels.largestMagnitude(direction.row(k), width) > 0) {
        OnlineStatistics.limitLength(moved[k]);
      }
    }
    return DenseMatrix.of(moved, width);
  }
}
