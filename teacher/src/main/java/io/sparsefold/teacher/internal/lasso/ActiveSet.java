package io.sparsefold.teacher.internal.lasso;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.GrowingInverse;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Pivot;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Regularizer;
import io.sparsefold.teacher.internal.StoppingCriterion;
import org.jspecify.annotations.Nullable;

/**
 * Minimises ½‖x − zD‖² + ½a‖z‖² − b·z + λ‖z‖₁ exactly, for one row at a time. Not thread-safe.
 *
 * <p>The atom that most violates its optimality condition grows, while the active atoms follow so
 * as to stay optimal, and any that reaches zero on the way leaves: the step of Goldfarb and Idnani
 * (1983), on the active set of Osborne, Presnell and Turlach (2000). An atom that depends on the
 * active ones needs no special case, since it grows until it has pushed one of them out.
 *
 * <p>With λ = 0, free signs and a limit on the atoms, the same steps are orthogonal matching
 * pursuit (Pati, Rezaiifar and Krishnaprasad 1993).
 */
public final class ActiveSet {
  /** A relative violation below this is the rounding of 32-bit inner products. */
  private static final double NOISE = 4e-7;

  /** The least share of an atom's energy that counts as lying outside the active atoms' span. */
  private static final double INDEPENDENT = 1e-7;

  private static final double NEARLY_DEPENDENT = 1e-3;
  private static final int REPAIRS = 30;

  private final PackedMatrix gram;
  private final float largestEnergy;
  private final float lambda;
  private final boolean nonNegative;
  private final boolean signsBind;
  private final int limit;
  private final StoppingCriterion budget;

  // One value for each atom. An active atom's priority is 0, so that it is not picked again.
  private final float[] fitted;
  private final float[] restingPriorities;
  private final float[] priorities;

  // One value for each active atom.
  private final int[] atoms;
  private final double[] values;
  private final double[] signs;
  private final float[] rounded;
  private final double[] column;
  private final double[] direction;
  private final GrowingInverse inverse;

  private int size;
  private double ridge;
  private double certificate;

  /** Whether a warm start or a nearly dependent atom may have cost accuracy. */
  private boolean shaky;

  /**
   * Takes λ, the sign constraint and matching pursuit's limit from a problem, but not its ridge.
   */
  public ActiveSet(Dictionary dictionary, Problem problem, StoppingCriterion budget) {
    boolean pursuit = Regularizer.of(problem.method()).greedy();
    this.gram = dictionary.gram();
    this.largestEnergy = dictionary.longest() * dictionary.longest();
    this.lambda = pursuit ? 0 : (float) Math.min(problem.lambda(), Float.MAX_VALUE);
    this.nonNegative = problem.nonNegative();
    this.signsBind = nonNegative || lambda > 0;
    this.limit = pursuit ? problem.nonzeros() : Integer.MAX_VALUE;
    this.budget = budget;
    this.fitted = new float[dictionary.stride()];
    this.restingPriorities = new float[dictionary.stride()];
    for (int k = 0; k < dictionary.size(); k++) {
      float energy = gram.get(k, k);
      restingPriorities[k] = energy > 0 ? (float) Math.sqrt(largestEnergy / (double) energy) : 1;
    }
    this.priorities = restingPriorities.clone();
    this.inverse = new GrowingInverse(dictionary.size());
    this.atoms = new int[dictionary.size()];
    this.rounded = new float[dictionary.size()];
    this.values = inverse.newVector();
    this.signs = inverse.newVector();
    this.column = inverse.newVector();
    this.direction = inverse.newVector();
  }

  /**
   * The code of one row.
   *
   * @param target xDᵀ + b, zero-padded to the dictionary's stride; it is not changed
   * @param ridge a
   * @param start a code to start from, or null for zero
   */
  public SparseVector solve(float[] target, double ridge, @Nullable SparseVector start) {
    this.ridge = ridge;
    float largest = Kernels.largestMagnitude(target, fitted.length);
    restart(largest > lambda ? start : null, target);
    double tolerance = Math.max(NOISE, budget.tolerance() / 2);
    for (int step = 0, repairs = 0; ; ) {
      double scale = Math.max(largest, fit() * largestEnergy / 2);
      int pivot = Pivot.find(target, fitted, nonNegative, lambda, priorities, fitted.length);
      double violation = size < limit ? Pivot.violation(pivot) : 0;
      boolean done = violation <= tolerance * scale || step >= budget.steps();
      // A step assumes that the active atoms are optimal, which rounding can spoil.
      double drift = done || shaky ? measureDrift(target) : 0;
      if (drift > tolerance * scale && repairs < REPAIRS) {
        repair(++repairs, target);
      } else if (done) {
        certificate = scale > 0 ? Math.max(violation, drift) / scale : 0;
        return code();
      } else {
        int atom = Pivot.atom(pivot);
        enter(atom, (double) target[atom] - fitted[atom]);
        step++;
      }
    }
  }

  /** The last code's largest violation of an optimality condition, relative to its row's scale. */
  public double certificate() {
    return certificate;
  }

  /** Takes a Newton step or, now and then, builds the inverse anew. */
  private void repair(int attempt, float[] target) {
    if (attempt % 4 == 0) {
      restart(code(), target);
    } else {
      settle();
    }
  }

  /** Makes a code's independent atoms the active ones, at their best values for its signs. */
  private void restart(@Nullable SparseVector start, float[] target) {
    while (size > 0) {
      size--;
      priorities[atoms[size]] = restingPriorities[atoms[size]];
    }
    inverse.clear();
    shaky = start != null;
    if (start == null) {
      return;
    }
    for (int i = 0; i < start.nonzeros() && size < limit; i++) {
      int atom = start.indices()[i];
      float value = start.values()[i];
      double schur = project(atom);
      if ((nonNegative ? value > 0 : value != 0) && schur > 100 * INDEPENDENT * energy(atom)) {
        append(atom, value, Math.signum(value), schur);
      }
    }
    fit();
    measureDrift(target);
    settle();
  }

  /** Grows an atom until its correlation with the residual has fallen to λ. */
  private void enter(int atom, double correlation) {
    if (energy(atom) == 0) {
      return;
    }
    double sign = Math.copySign(1, correlation);
    double excess = Math.abs(correlation) - lambda;
    double grown = 0;
    while (true) {
      double curvature = Math.max(project(atom), INDEPENDENT * energy(atom));
      shaky |= curvature < NEARLY_DEPENDENT * energy(atom);
      double wanted = excess / curvature;
      int blocker = firstToVanish(-sign * wanted);
      double step = blocker < 0 ? wanted : Math.abs(values[blocker] / direction[blocker]);
      move(-sign * step);
      grown += step;
      if (blocker < 0) {
        append(atom, sign * grown, sign, curvature);
        return;
      }
      excess = Math.max(0, excess - step * curvature);
      remove(blocker);
    }
  }

  /** Takes Newton steps that undo the measured drift, dropping atoms that reach zero. */
  private void settle() {
    while (true) {
      inverse.multiply(column, direction);
      int blocker = firstToVanish(1);
      double step = blocker < 0 ? 1 : Math.abs(values[blocker] / direction[blocker]);
      move(step);
      if (blocker < 0) {
        return;
      }
      remove(blocker);
      column[blocker] = column[size];
      for (int i = 0; i < size; i++) {
        column[i] *= 1 - step;
      }
    }
  }

  /**
   * Sets the direction to an atom's projection on the active ones; returns the energy left over.
   */
  private double project(int atom) {
    float[] products = gram.data();
    int row = gram.offset(atom);
    for (int i = 0; i < size; i++) {
      column[i] = products[row + atoms[i]];
    }
    inverse.multiply(column, direction);
    double left = energy(atom);
    for (int i = 0; i < size; i++) {
      left -= column[i] * direction[i];
    }
    return left;
  }

  /** The place of the first value that a step along the direction takes through zero, or −1. */
  private int firstToVanish(double step) {
    int first = -1;
    double reach = step;
    for (int i = 0; signsBind && i < size; i++) {
      if ((values[i] + reach * direction[i]) * signs[i] < 0
          && reach * direction[i] * signs[i] < 0) {
        reach = -values[i] / direction[i];
        first = i;
      }
    }
    return first;
  }

  private void move(double step) {
    for (int i = 0; i < size; i++) {
      values[i] += step * direction[i];
    }
  }

  private void append(int atom, double value, double sign, double schur) {
    inverse.append(direction, schur);
    priorities[atom] = 0;
    atoms[size] = atom;
    values[size] = value;
    signs[size++] = sign;
  }

  private void remove(int place) {
    inverse.remove(place);
    priorities[atoms[place]] = restingPriorities[atoms[place]];
    atoms[place] = atoms[--size];
    values[place] = values[size];
    signs[place] = signs[size];
  }

  /** Computes zDDᵀ, and returns ‖z‖₁. */
  private double fit() {
    double mass = 0;
    for (int i = 0; i < size; i++) {
      rounded[i] = (float) values[i];
      mass += Math.abs(values[i]);
    }
    gram.combine(atoms, rounded, size, fitted);
    return mass;
  }

  /** Sets the column to the active atoms' violations, and returns the largest. */
  private double measureDrift(float[] target) {
    double largest = 0;
    for (int i = 0; i < size; i++) {
      column[i] = target[atoms[i]] - fitted[atoms[i]] - ridge * values[i] - lambda * signs[i];
      largest = Math.max(largest, Math.abs(column[i]));
    }
    return largest;
  }

  private double energy(int atom) {
    return gram.get(atom, atom) + ridge;
  }

  private SparseVector code() {
    for (int i = 0; i < size; i++) {
      rounded[i] = signsBind && values[i] * signs[i] < 0 ? 0 : (float) values[i];
    }
    return Codes.gather(gram.rows(), atoms, rounded, size);
  }
}
