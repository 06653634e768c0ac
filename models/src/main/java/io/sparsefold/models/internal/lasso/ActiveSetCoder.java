package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Minimises ½‖x − zD‖² + ½a‖z‖² − b·z + λ‖z‖₁ for one row at a time, with 32-bit inner products,
 * and tells when those were not enough. Not thread-safe.
 *
 * <p>The atom that most violates its optimality condition enters the {@link ActiveSet}, until none
 * does. With λ = 0, free signs and a limit on the atoms or the error, the same steps are orthogonal
 * matching pursuit (Pati, Rezaiifar and Krishnaprasad 1993).
 */
public final class ActiveSetCoder {
  /** A relative violation below this is the rounding of 32-bit inner products. */
  private static final double NOISE = 4e-7;

  // Shares of an atom's energy outside the active atoms' span: its error is NOISE over that share.
  private static final double NEARLY_DEPENDENT = 1e-3;
  private static final double DEPENDENT = 1e-5;

  /** A code's mass, over the row's largest correlation, at which rounding hides the residual. */
  private static final double HOPELESS_MASS = 1e4;

  /** A convex problem's code with more atoms is left to the fallback. */
  private static final int MAX_ACTIVE = 4096;

  /** Each pass over a large dictionary tries one atom in so many. */
  private static final int ATOMS_PER_CANDIDATE = 64;

  /**
   * Below this share of a row's energy, 32-bit products cannot tell whether an error is reached.
   */
  private static final double SMALL_ERROR = 1e-4;

  private static final int MAX_REPAIRS = 30;
  private static final int REPAIRS_PER_REBUILD = 4;

  private final AtomLengths lengths;
  private final boolean greedy;
  private final int steps;
  private final double tolerance;
  private final double errorBound;
  private final InnerProducts products;
  private final Pricing pricing;
  final ActiveSet set;

  /** zDDᵀ. */
  final float[] fitted;

  // The present row.
  private float[] target = {};
  private double ridge;
  private double rowEnergy;
  private double largest;
  private double mass;
  private boolean warm;
  private int step;
  private int repairs;
  private double certificate;

  /**
   * Takes λ, the sign constraint and matching pursuit's limit from a problem, but not its ridge.
   */
  public ActiveSetCoder(Dictionary dictionary, Problem problem, StoppingCriterion stopping) {
    this(dictionary, new InnerProducts.Stored(dictionary.gram()), problem, stopping);
  }

  /** A coder for one row with gaps, as these atoms now see it. */
  public ActiveSetCoder(MaskedAtoms atoms, Problem problem, StoppingCriterion stopping) {
    this(atoms, atoms, problem, stopping);
  }

  ActiveSetCoder(
      AtomLengths lengths, InnerProducts products, Problem problem, StoppingCriterion stopping) {
    this.lengths = lengths;
    this.errorBound = problem.tolerance();
    this.products = products;
    this.greedy = problem.method() == Method.OMP;
    this.steps = stopping.steps();
    this.tolerance = Math.max(NOISE, stopping.tolerance() / 2);
    this.fitted = new float[products.width()];
    this.set =
        new ActiveSet(
            lengths,
            products,
            greedy ? 0 : (float) Math.min(problem.lambda(), Float.MAX_VALUE),
            problem.nonNegative(),
            Math.min(lengths.size(), greedy ? problem.nonzeros() : MAX_ACTIVE));
    int candidates = Math.max(products.leastCandidates(), lengths.size() / ATOMS_PER_CANDIDATE);
    this.pricing =
        products instanceof InnerProducts.Cosines cosines
            ? new Pricing.Bounded(set, fitted, cosines)
            : lengths.size() >= Dictionary.LARGE || products.leastCandidates() > 1
                ? new Pricing.Ranked(set, fitted, greedy ? 1 : candidates)
                : new Pricing.Single(set, fitted);
  }

  /**
   * The code of one row.
   *
   * @param target xDᵀ + b, zero-padded to the dictionary's stride; it is not changed
   * @param ridge a
   * @param start a code to start from, or null for zero
   */
  public SparseVector solve(float[] target, double ridge, @Nullable SparseVector start) {
    begin(target, ridge, start);
    do {
      fit();
    } while (advance());
    return set.code();
  }

  /** Gives the next row's ‖x‖², which a problem with a tolerance needs. */
  public void setRowEnergy(double energy) {
    rowEnergy = energy;
  }

  /** The last code's {@linkplain Certificate certificate}. */
  public double certificate() {
    return certificate;
  }

  /** Whether that certificate can be trusted. */
  public Precision precision() {
    if (lost()) {
      return Precision.LOST;
    }
    boolean illConditioned = set.independenceOnTheWay < NEARLY_DEPENDENT;
    double penalty = Math.max(set.lambda / largest, ridge / longestEnergy());
    // Where violations as small as the noise would matter, an atom may have been left out wrongly.
    boolean mayMissAtoms = !set.full() && (greedy || illConditioned || penalty < 100 * NOISE);
    boolean doubtful =
        (errorBound > 0 && errorBound < SMALL_ERROR * rowEnergy)
            || mass > 2 * Certificate.MAX_RAISE * largest
            || (penalty < Certificate.SMALL_PENALTY && (illConditioned || mayMissAtoms));
    return doubtful ? Precision.DOUBTFUL : Precision.SOUND;
  }

  /** Turns to a row. {@link #fit} and {@link #advance} then follow each other. */
  void begin(float[] newTarget, double newRidge, @Nullable SparseVector start) {
    target = newTarget;
    ridge = newRidge;
    step = 0;
    repairs = 0;
    set.clear(ridge);
    largest = set.largest(target);
    warm = start != null && largest > set.lambda;
    if (start != null && warm) {
      restartFrom(start);
    }
  }

  /** Takes a step, given the fitted values. Returns whether another is needed. */
  boolean advance() {
    if (lost()) {
      certificate = Double.POSITIVE_INFINITY;
      return false;
    }
    double allowed = tolerance * Certificate.scale(largest, mass);
    double violation = set.full() ? 0 : pricing.search(target, products.error() * mass);
    boolean done = violation <= allowed || step >= steps;
    // A step assumes that the active atoms are optimal, which rounding can spoil.
    boolean mayDrift = warm || set.independenceOnTheWay < NEARLY_DEPENDENT;
    double drift = done || mayDrift ? set.measureDrift(target, fitted) : 0;
    if (drift > allowed && repairs < MAX_REPAIRS) {
      repair();
    } else if (done) {
      certificate = Certificate.of(Math.max(violation, drift), largest, mass);
      return false;
    } else {
      step += pricing.enter(target, allowed, steps - step);
    }
    return true;
  }

  private boolean lost() {
    boolean overflowed = !greedy && set.full() && set.size < lengths.size();
    return overflowed
        || !(set.independence >= DEPENDENT
            && mass <= HOPELESS_MASS * largest
            && largest <= Float.MAX_VALUE);
  }

  /** Takes a Newton step or, now and then, builds the inverse anew. */
  private void repair() {
    if (++repairs % REPAIRS_PER_REBUILD == 0) {
      SparseVector code = set.code();
      set.clear(ridge);
      set.independenceOnTheWay = 0;
      restartFrom(code);
    } else {
      set.settle();
    }
  }

  /** Makes a code's independent atoms the active ones, at their best values for its signs. */
  private void restartFrom(SparseVector start) {
    set.adopt(start);
    fit();
    set.measureDrift(target, fitted);
    set.settle();
  }

  /** Rounds the code, and computes zDDᵀ. */
  void fit() {
    if (round()) {
      products.fit(set, fitted);
    }
  }

  /** Rounds the code. Returns whether the fitted values are needed, and have yet to be computed. */
  boolean round() {
    mass = set.round() * longestEnergy();
    if (errorBound > 0 && rowEnergy - set.explained(target) <= errorBound) {
      set.close();
    }
    if (set.size == 0) {
      Arrays.fill(fitted, 0);
    }
    // Once no atom can enter, only the active ones matter, whose inexact values are redone anyway.
    return set.size > 0 && !(set.full() && products.error() > 0);
  }

  private double longestEnergy() {
    float energy = lengths.longest() * lengths.longest();
    return lengths.uneven() ? energy + ridge : energy;
  }
}
