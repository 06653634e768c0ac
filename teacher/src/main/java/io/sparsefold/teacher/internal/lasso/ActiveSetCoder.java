package io.sparsefold.teacher.internal.lasso;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Pivot;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.Certificate;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Regularizer;
import io.sparsefold.teacher.internal.StoppingCriterion;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import org.jspecify.annotations.Nullable;

/**
 * Minimises ½‖x − zD‖² + ½a‖z‖² − b·z + λ‖z‖₁ for one row at a time, with 32-bit inner products,
 * and tells when those were not enough. Not thread-safe.
 *
 * <p>The atom that most violates its optimality condition enters the {@link ActiveSet}, until none
 * does. With λ = 0, free signs and a limit on the atoms, the same steps are orthogonal matching
 * pursuit (Pati, Rezaiifar and Krishnaprasad 1993).
 */
public final class ActiveSetCoder {
  /** A relative violation below this is the rounding of 32-bit inner products. */
  private static final double NOISE = 4e-7;

  // Shares of an atom's energy outside the active atoms' span: its error is NOISE over that share.
  private static final double NEARLY_DEPENDENT = 1e-3;
  private static final double DEPENDENT = 1e-5;

  /** A code's mass, over the row's largest correlation, at which rounding hides the residual. */
  private static final double HOPELESS_MASS = 1e4;

  private static final int MAX_REPAIRS = 30;
  private static final int REPAIRS_PER_REBUILD = 4;

  private final Dictionary dictionary;
  private final boolean greedy;
  private final int steps;
  private final double tolerance;
  private final ActiveSet set;
  private final float[] fitted;

  // The present row.
  private float[] target = {};
  private double ridge;
  private double largest;
  private double mass;
  private boolean warm;
  private int step;
  private int repairs;
  private double certificate;

  /**
   * Takes λ, the sign constraint and matching pursuit's limit from a problem, but not its ridge.
   */
  public ActiveSetCoder(Dictionary dictionary, Problem problem, StoppingCriterion budget) {
    this.dictionary = dictionary;
    this.greedy = Regularizer.of(problem.method()).greedy();
    this.steps = budget.steps();
    this.tolerance = Math.max(NOISE, budget.tolerance() / 2);
    this.fitted = new float[dictionary.stride()];
    this.set =
        new ActiveSet(
            dictionary,
            greedy ? 0 : (float) Math.min(problem.lambda(), Float.MAX_VALUE),
            problem.nonNegative(),
            Math.min(dictionary.size(), greedy ? problem.nonzeros() : Integer.MAX_VALUE));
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

  /** The last code's {@linkplain Certificate certificate}. */
  public double certificate() {
    return certificate;
  }

  /** Whether that certificate can be trusted. */
  public PrecisionFallback.Precision precision() {
    if (lost()) {
      return PrecisionFallback.Precision.LOST;
    }
    boolean illConditioned = set.independenceOnTheWay < NEARLY_DEPENDENT;
    double penalty = Math.max(set.lambda / largest, ridge / longestEnergy());
    // Where violations as small as the noise would matter, an atom may have been left out wrongly.
    boolean mayMissAtoms = !set.full() && (greedy || illConditioned || penalty < 100 * NOISE);
    boolean doubtful =
        mass > 2 * Certificate.MAX_RAISE * largest
            || (penalty < Certificate.SMALL_PENALTY && (illConditioned || mayMissAtoms));
    return doubtful ? PrecisionFallback.Precision.DOUBTFUL : PrecisionFallback.Precision.SOUND;
  }

  private void begin(float[] newTarget, double newRidge, @Nullable SparseVector start) {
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

  /** Takes a step, given zDDᵀ for the rounded code. Returns whether another is needed. */
  private boolean advance() {
    if (lost()) {
      certificate = Double.POSITIVE_INFINITY;
      return false;
    }
    double allowed = tolerance * Certificate.scale(largest, mass);
    int pivot =
        set.full()
            ? 0
            : Pivot.find(
                target, fitted, set.nonNegative, set.lambda, set.priorities, fitted.length);
    double violation = Pivot.violation(pivot);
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
      int atom = Pivot.atom(pivot);
      set.enter(atom, (double) target[atom] - fitted[atom]);
      step++;
    }
    return true;
  }

  private boolean lost() {
    return !(set.independence >= DEPENDENT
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

  private void fit() {
    mass = set.round() * longestEnergy();
    dictionary.gram().combine(set.atoms, set.rounded, set.size, fitted);
  }

  private double longestEnergy() {
    float energy = dictionary.longest() * dictionary.longest();
    return dictionary.uneven() ? energy + ridge : energy;
  }
}
