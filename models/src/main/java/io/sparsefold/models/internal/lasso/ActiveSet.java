package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;

/**
 * The atoms that one row's code uses, and the steps that change them while they stay optimal for
 * ½‖x − zD‖² + ½a‖z‖² − b·z + λ‖z‖₁. Not thread-safe.
 *
 * <p>An entering atom grows, while the active atoms follow, and any that reaches zero on the way
 * leaves: the step of Goldfarb and Idnani (1983), on the active set of Osborne, Presnell and
 * Turlach (2000). An atom that depends on the active ones needs no special case, since it grows
 * until it has pushed one of them out.
 */
final class ActiveSet {
  /** The least share of an atom's energy that counts as lying outside the active atoms' span. */
  private static final double INDEPENDENT = 1e-7;

  final float lambda;
  final boolean nonNegative;

  /**
   * For each atom, the longest atom's length over its own, which makes violations comparable. It is
   * 0 for an active atom, so that it is not picked again.
   */
  final float[] priorities;

  // One value for each active atom.
  final int[] atoms;
  final float[] rounded;
  private final double[] values;
  private final double[] signs;
  private final double[] column;
  private final double[] direction;

  private final AtomLengths lengths;
  private final InnerProducts products;
  private final boolean signsBind;
  private final GrowingInverse inverse;
  private float[] weights;
  private double ridge;
  private boolean closed;
  int size;

  /** The atom whose products with the active ones the column holds, or −1. */
  private int loaded = -1;

  /** The least share of its energy that an entering atom had outside the others' span. */
  double independence;

  /** The same for any atom on its way in, before it had pushed others out. */
  double independenceOnTheWay;

  /** An empty set with room for so many atoms. */
  ActiveSet(
      AtomLengths lengths,
      InnerProducts products,
      float lambda,
      boolean nonNegative,
      int capacity) {
    this.lengths = lengths;
    this.products = products;
    this.lambda = lambda;
    this.nonNegative = nonNegative;
    this.signsBind = nonNegative || lambda > 0;
    this.weights = lengths.weights(0);
    this.priorities = weights.clone();
    this.inverse = new GrowingInverse(capacity);
    this.atoms = new int[capacity];
    this.rounded = new float[capacity];
    this.values = inverse.newVector();
    this.signs = inverse.newVector();
    this.column = inverse.newVector();
    this.direction = inverse.newVector();
  }

  /** Makes the set empty, for a row with the given a. */
  void clear(double newRidge) {
    while (size > 0) {
      size--;
      priorities[atoms[size]] = weights[atoms[size]];
    }
    if (newRidge != ridge && lengths.uneven()) {
      weights = lengths.weights(newRidge);
      System.arraycopy(weights, 0, priorities, 0, weights.length);
    }
    ridge = newRidge;
    closed = false;
    loaded = -1;
    inverse.clear();
    independence = 1;
    independenceOnTheWay = 1;
  }

  /** Whether no further atom may enter. */
  boolean full() {
    return closed || size == atoms.length;
  }

  /** Lets no further atom enter, until the set is cleared. */
  void close() {
    closed = true;
  }

  /** ‖x‖² − ‖x − zD‖², given xDᵀ, for λ = 0. */
  double explained(float[] target) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += values[i] * (target[atoms[i]] + ridge * values[i]);
    }
    return sum;
  }

  /** Adds a code's independent atoms with their values, which {@link #settle} makes optimal. */
  void adopt(SparseVector code) {
    for (int i = 0; i < code.nonzeros() && !full(); i++) {
      int atom = code.indices()[i];
      float value = code.values()[i];
      double schur = project(atom);
      if ((nonNegative ? value > 0 : value != 0) && schur > 100 * INDEPENDENT * energy(atom)) {
        append(atom, value, Math.signum(value), schur);
      }
    }
  }

  /** An inactive atom's correlation with the residual, given xDᵀ + b. */
  double correlation(int atom, float[] target) {
    loadColumn(atom);
    double correlation = target[atom];
    for (int i = 0; i < size; i++) {
      correlation -= values[i] * column[i];
    }
    return correlation;
  }

  /** By how much such a correlation violates its condition, as if the atom were the longest. */
  double violation(int atom, double correlation) {
    return ((nonNegative ? correlation : Math.abs(correlation)) - lambda) * weights[atom];
  }

  /** Lets an inactive atom be picked again. */
  void restorePriority(int atom) {
    priorities[atom] = weights[atom];
  }

  /** Grows an atom until its correlation with the residual has fallen to λ. */
  void enter(int atom, double correlation) {
    double energy = energy(atom);
    if (!(energy >= Float.MIN_NORMAL)) {
      independence = 0;
      return;
    }
    double sign = Math.copySign(1, correlation);
    double excess = Math.abs(correlation) - lambda;
    double grown = 0;
    while (true) {
      double curvature = Math.max(project(atom), INDEPENDENT * energy);
      if (curvature < independenceOnTheWay * energy) {
        independenceOnTheWay = curvature / energy;
      }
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

  /** Rounds the values to floats, and returns Σ|z| with each in units of the longest atom. */
  double round() {
    double mass = 0;
    for (int i = 0; i < size; i++) {
      rounded[i] = (float) values[i];
      mass += lengths.uneven() ? Math.abs(values[i]) / unit(atoms[i]) : Math.abs(values[i]);
    }
    return mass;
  }

  /** The largest of the targets, each as if its atom were the longest. */
  double largest(float[] target) {
    if (!lengths.uneven()) {
      return Kernels.largestMagnitude(target, weights.length);
    }
    double largest = 0;
    for (int atom = 0; atom < lengths.size(); atom++) {
      largest = Math.max(largest, Math.abs(target[atom]) * unit(atom));
    }
    return largest;
  }

  /** The largest violation among the active atoms, given xDᵀ + b and the fitted zDDᵀ. */
  double measureDrift(float[] target, float[] fitted) {
    products.correctActive(this, fitted);
    loaded = -1;
    double largest = 0;
    for (int i = 0; i < size; i++) {
      column[i] = target[atoms[i]] - fitted[atoms[i]] - ridge * values[i] - lambda * signs[i];
      double drift = Math.abs(column[i]) * unit(atoms[i]);
      largest = drift <= largest ? largest : drift;
    }
    return largest;
  }

  /** Takes Newton steps that undo the drift just measured, dropping atoms that reach zero. */
  void settle() {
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

  /** The present code. */
  SparseVector code() {
    for (int i = 0; i < size; i++) {
      rounded[i] = signsBind && values[i] * signs[i] < 0 ? 0 : (float) values[i];
    }
    return Codes.gather(lengths.size(), atoms, rounded, size);
  }

  /** An atom's weight, down to a power of two: 1 for all atoms of about the longest's length. */
  private double unit(int atom) {
    return lengths.uneven() ? Math.scalb(1.0, Math.max(0, Math.getExponent(weights[atom]))) : 1;
  }

  /**
   * Sets the direction to an atom's projection on the active ones; returns the energy left over.
   */
  private double project(int atom) {
    loadColumn(atom);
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

  private void loadColumn(int atom) {
    if (loaded != atom) {
      products.column(atom, this, column);
      loaded = atom;
    }
  }

  private void move(double step) {
    for (int i = 0; i < size; i++) {
      values[i] += step * direction[i];
    }
  }

  private void append(int atom, double value, double sign, double schur) {
    if (!(schur >= independence * energy(atom))) {
      independence = schur / energy(atom);
    }
    loaded = -1;
    inverse.append(direction, schur);
    priorities[atom] = 0;
    atoms[size] = atom;
    values[size] = value;
    signs[size++] = sign;
  }

  private void remove(int place) {
    loaded = -1;
    inverse.remove(place);
    priorities[atoms[place]] = weights[atoms[place]];
    atoms[place] = atoms[--size];
    values[place] = values[size];
    signs[place] = signs[size];
  }

  private double energy(int atom) {
    return lengths.energy(atom) + ridge;
  }
}
