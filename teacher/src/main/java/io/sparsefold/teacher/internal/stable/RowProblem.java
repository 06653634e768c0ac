package io.sparsefold.teacher.internal.stable;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.lasso.Certificate;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.function.IntFunction;

/**
 * One row's problem, ½‖x − zD‖² + ½a‖z‖² − b·z + λ‖z‖₁, in double. It judges a code by the row and
 * the atoms alone, without their rounded inner products.
 */
final class RowProblem {
  final Dictionary dictionary;
  final double lambda;
  final boolean nonNegative;

  /** The most atoms that a code may use. */
  final int limit;

  final boolean greedy;

  /** The squared error at which matching pursuit stops. */
  final double tolerance;

  /** x. */
  final double[] row;

  /** a. */
  final double ridge;

  /** b. */
  final double[] linear;

  /** A row of a task, whose neighbours have the given codes. */
  RowProblem(CodingTask task, int index, IntFunction<SparseVector> neighbors) {
    dictionary = task.dictionary();
    greedy = task.problem().greedy();
    lambda = greedy ? 0 : task.problem().lambda();
    nonNegative = task.problem().nonNegative();
    tolerance = task.problem().tolerance();
    limit = Math.min(dictionary.size(), greedy ? task.problem().nonzeros() : Integer.MAX_VALUE);
    row = RowOps.widened(RowOps.dense(task.rows(), index));
    ridge = task.ridge(index);
    linear = new double[dictionary.size()];
    Graph edges = task.laplacian();
    for (int e = 0; edges != null && e < edges.neighbors()[index].length; e++) {
      SparseVector code = neighbors.apply(edges.neighbors()[index][e]);
      double gain = task.problem().gamma() * edges.weights()[index][e];
      for (int i = 0; i < code.nonzeros(); i++) {
        linear[code.indices()[i]] += gain * code.values()[i];
      }
    }
  }

  /** The square root of the objective's curvature along an atom. */
  double length(int atom) {
    return Math.sqrt(dictionary.squaredLength(atom) + ridge);
  }

  /** x − zD. */
  double[] residual(int[] atoms, double[] values, int count) {
    double[] residual = row.clone();
    for (int i = 0; i < count; i++) {
      float[] atom = dictionary.atoms().row(atoms[i]);
      for (int j = 0; j < residual.length; j++) {
        residual[j] -= values[i] * atom[j];
      }
    }
    return residual;
  }

  /** Minus the smooth part's derivative for an atom whose value is 0. */
  double correlation(double[] residual, int atom) {
    float[] values = dictionary.atoms().row(atom);
    double even = values.length % 2 == 0 ? 0 : values[0] * residual[0];
    double odd = 0;
    for (int j = values.length % 2; j < values.length; j += 2) {
      even += values[j] * residual[j];
      odd += values[j + 1] * residual[j + 1];
    }
    return even + odd + linear[atom];
  }

  /** By how much a correlation exceeds what lets its atom stay at 0. */
  double excess(double correlation) {
    return (nonNegative ? correlation : Math.abs(correlation)) - lambda;
  }

  /** Whether a residual is so short that matching pursuit stops. */
  boolean withinTolerance(double[] residual) {
    return tolerance > 0 && UpdatingQr.dot(residual, residual) <= tolerance;
  }

  /** The objective of the empty code. */
  double emptyObjective() {
    return UpdatingQr.dot(row, row) / 2;
  }

  /** The objective; NaN or infinite if the code is. */
  double objective(SparseVector code) {
    double[] residual = residual(code);
    double sum = UpdatingQr.dot(residual, residual) / 2;
    for (int i = 0; i < code.nonzeros(); i++) {
      double value = code.values()[i];
      sum += lambda * Math.abs(value) + value * (ridge * value / 2 - linear[code.indices()[i]]);
    }
    return sum;
  }

  /** The code's {@linkplain Certificate certificate}. */
  double certificate(SparseVector code) {
    double[] residual = residual(code);
    boolean full = code.nonzeros() >= limit || withinTolerance(residual);
    double largest = 0;
    double mass = 0;
    double worst = 0;
    for (int atom = 0, at = 0; atom < dictionary.size(); atom++) {
      double value = at < code.nonzeros() && code.indices()[at] == atom ? code.values()[at++] : 0;
      double length = length(atom);
      if (length > 0) {
        double slope = correlation(residual, atom) - ridge * value;
        double violation =
            value != 0 ? Math.abs(slope - Math.copySign(lambda, value)) : full ? 0 : excess(slope);
        worst = Math.max(worst, violation / length);
        largest = Math.max(largest, Math.abs(correlation(row, atom)) / length);
        mass += Math.abs(value) * length;
      }
    }
    return Certificate.of(worst, largest, mass);
  }

  private double[] residual(SparseVector code) {
    return residual(code.indices(), RowOps.widened(code.values()), code.nonzeros());
  }
}
