package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;

/** How much less of the held-out rows' variance some codes explain than the true codes do. */
final class ReconstructionGap {
  /** The standard errors that are added to a mean, so that new rows are likely to stay below it. */
  private static final double MARGIN = 2;

  private final DenseMatrix atoms;
  private final Matrix rows;
  private final Moments truth;
  private final double rowEnergy;
  private final double variance;

  /** For prepared rows and their true codes. */
  ReconstructionGap(DenseMatrix atoms, Matrix rows, SparseMatrix targets) {
    this.atoms = atoms;
    this.rows = rows;
    this.truth = moments(targets);
    double energy = 0;
    double[] sums = new double[rows.columns()];
    float[] row = new float[rows.columns()];
    for (int i = 0; i < rows.rows(); i++) {
      rows.copyRow(i, row);
      for (int j = 0; j < row.length; j++) {
        sums[j] += row[j];
        energy += (double) row[j] * row[j];
      }
    }
    double explained = 0;
    for (int i = 0; i < rows.rows(); i++) {
      explained += truth.explained(i, 1);
    }
    double ofMean = Arrays.stream(sums).map(sum -> sum * sum).sum() / rows.rows();
    this.rowEnergy = energy / rows.rows();
    this.variance = Math.max(0, energy - Math.min(ofMean, explained)) / rows.rows();
  }

  /** The mean of ‖x‖². */
  double rowEnergy() {
    return rowEnergy;
  }

  /**
   * The rows' variance about their mean. If the true codes leave more than that unexplained, as on
   * rows that are all but equal, it is what they leave.
   */
  double variance() {
    return variance;
  }

  /** Decodes some codes of the rows. */
  Moments moments(SparseMatrix codes) {
    double[] products = new double[rows.rows()];
    double[] energies = new double[rows.rows()];
    float[] row = new float[rows.columns()];
    float[] decoded = new float[row.length];
    for (int i = 0; i < products.length; i++) {
      rows.copyRow(i, row);
      Arrays.fill(decoded, 0);
      SparseVector code = codes.row(i);
      for (int e = 0; e < code.nonzeros(); e++) {
        Kernels.addScaled(code.values()[e], atoms.row(code.indices()[e]), decoded, row.length);
      }
      products[i] = Kernels.dot(decoded, row, row.length);
      energies[i] = Kernels.dot(decoded, decoded, row.length);
    }
    return new Moments(products, energies);
  }

  /** The gap of codes that are multiplied by a gain. It is negative if they explain more. */
  double mean(Moments codes, double gain) {
    return Arrays.stream(gaps(codes, gain)).average().orElse(0);
  }

  /** An upper confidence bound on that. */
  double bound(Moments codes, double gain) {
    double[] gaps = gaps(codes, gain);
    double mean = Arrays.stream(gaps).average().orElse(0);
    double squares = Arrays.stream(gaps).map(gap -> (gap - mean) * (gap - mean)).sum();
    return mean + MARGIN * Math.sqrt(squares) / gaps.length;
  }

  private double[] gaps(Moments codes, double gain) {
    double[] gaps = new double[rows.rows()];
    if (variance > 0) {
      Arrays.setAll(gaps, i -> (truth.explained(i, 1) - codes.explained(i, gain)) / variance);
    }
    return gaps;
  }

  /** For each row x and its code z: ⟨zD, x⟩ and ‖zD‖². */
  record Moments(double[] products, double[] energies) {
    /** ‖x‖² − ‖x − gain·zD‖². */
    private double explained(int row, double gain) {
      return gain * (2 * products[row] - gain * energies[row]);
    }
  }
}
