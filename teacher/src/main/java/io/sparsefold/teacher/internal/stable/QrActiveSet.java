package io.sparsefold.teacher.internal.stable;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.lasso.Codes;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Solves one row in double, by the active set method of Lawson and Hanson (1974) with signs. It
 * factorises the active atoms themselves, and so does not square their condition number as a Gram
 * matrix does. With λ = 0 and a limit on the atoms, its steps are orthogonal matching pursuit.
 *
 * <p>Rounding a value z to 32 bits adds about (εz‖d‖)² to the squared error. Counting that as a
 * ridge makes any atoms independent, and keeps the values to a size that a float can carry.
 */
final class QrActiveSet {
  /** ε², for the unit roundoff of a float. */
  private static final double ROUNDING_RIDGE = 1e-15;

  /** A relative violation below this is the rounding of 64-bit inner products. */
  private static final double NOISE = 1e-14;

  /** A squared residual below this share of the row's is the rounding of the row itself. */
  private static final double EXACT_FIT = 4e-15;

  private final RowProblem problem;
  private final boolean signsBind;
  private final UpdatingQr qr = new UpdatingQr();

  /** The active atoms, and those that rounding pushed out again as soon as they entered. */
  private final BitSet excluded = new BitSet();

  // One value for each active atom.
  private final int[] atoms;
  private final double[] values;
  private final double[] signs;
  private int size;

  private QrActiveSet(RowProblem problem) {
    this.problem = problem;
    signsBind = problem.nonNegative || problem.lambda > 0;
    atoms = new int[problem.limit];
    values = new double[problem.limit];
    signs = new double[problem.limit];
  }

  /** The code after at most so many steps from a start, which may be empty. */
  static SparseVector solve(RowProblem problem, SparseVector start, int steps) {
    QrActiveSet set = new QrActiveSet(problem);
    for (int i = 0; i < start.nonzeros(); i++) {
      float value = start.values()[i];
      if ((value > 0 || !problem.nonNegative) && problem.length(start.indices()[i]) > 0) {
        set.append(start.indices()[i], value, Math.signum(value));
      }
    }
    set.minimize();
    for (int step = 0; step < steps && set.size < problem.limit && set.enterWorst(); step++) {
      int entered = set.atoms[set.size - 1];
      set.minimize();
      set.excluded.set(entered);
    }
    return set.code();
  }

  /** Adds the atom that most violates its condition, for its length. Returns whether one does. */
  private boolean enterWorst() {
    double[] residual = problem.residual(atoms, values, size);
    if (problem.withinTolerance(residual)) {
      return false;
    }
    double energy = 2 * problem.emptyObjective();
    if (problem.lambda == 0
        && problem.ridge == 0
        && UpdatingQr.dot(residual, residual) <= EXACT_FIT * energy) {
      return false;
    }
    double mass = Math.sqrt(energy);
    for (int i = 0; i < size; i++) {
      mass += Math.abs(values[i]) * problem.length(atoms[i]);
    }
    double largest = NOISE * mass;
    int worst = -1;
    for (int atom = 0; atom < problem.dictionary.size(); atom++) {
      double length = problem.length(atom);
      if (length > 0 && !excluded.get(atom)) {
        double violation = problem.excess(problem.correlation(residual, atom)) / length;
        if (violation > largest) {
          largest = violation;
          worst = atom;
        }
      }
    }
    if (worst >= 0) {
      append(worst, 0, Math.signum(problem.correlation(residual, worst)));
    }
    return worst >= 0;
  }

  /** Moves to the best values for the signs, dropping each atom that reaches zero on the way. */
  private void minimize() {
    while (true) {
      double[] best = unconstrained(false);
      double step = 1;
      int blocker = -1;
      for (int i = 0; signsBind && i < size; i++) {
        if (best[i] * signs[i] < 0) {
          double crossing = Math.max(0, values[i] / (values[i] - best[i]));
          if (blocker < 0 || crossing < step) {
            step = crossing;
            blocker = i;
          }
        }
      }
      if (blocker < 0) {
        System.arraycopy(best, 0, values, 0, size);
        return;
      }
      for (int i = 0; i < size; i++) {
        values[i] += step * (best[i] - values[i]);
      }
      remove(blocker);
    }
  }

  private double[] unconstrained(boolean rounded) {
    double[] linear = new double[size];
    Arrays.setAll(linear, i -> problem.linear[atoms[i]] - problem.lambda * signs[i]);
    return qr.solve(problem.row, linear, rounded);
  }

  /** An atom's column is the atom, and then the root of its ridge in a place of its own. */
  private void append(int atom, double value, double sign) {
    float[] entries = problem.dictionary.atoms().row(atom);
    double[] column =
        Arrays.copyOf(RowOps.widened(entries), entries.length + problem.dictionary.size());
    column[entries.length + atom] =
        Math.sqrt(problem.ridge + ROUNDING_RIDGE * problem.dictionary.squaredLength(atom));
    qr.append(column);
    excluded.set(atom);
    atoms[size] = atom;
    values[size] = value;
    signs[size++] = sign;
  }

  private void remove(int place) {
    qr.remove(place);
    excluded.clear(atoms[place]);
    size--;
    System.arraycopy(atoms, place + 1, atoms, place, size - place);
    System.arraycopy(values, place + 1, values, place, size - place);
    System.arraycopy(signs, place + 1, signs, place, size - place);
  }

  /** Rounds so that the errors cancel, unless that would change a sign. */
  private SparseVector code() {
    double[] compensated = unconstrained(true);
    boolean held =
        !signsBind || IntStream.range(0, size).allMatch(i -> compensated[i] * signs[i] >= 0);
    float[] rounded = RowOps.narrowed(held ? compensated : values);
    return Codes.gather(problem.dictionary.size(), atoms, rounded, size);
  }
}
