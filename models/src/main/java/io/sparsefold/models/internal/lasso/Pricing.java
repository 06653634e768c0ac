package io.sparsefold.models.internal.lasso;

import java.util.Arrays;

/** Picks the atoms that enter an {@link ActiveSet}, as in the simplex method. Not thread-safe. */
abstract class Pricing {
  final ActiveSet set;
  final float[] fitted;

  private Pricing(ActiveSet set, float[] fitted) {
    this.set = set;
    this.fitted = fitted;
  }

  /**
   * The largest violation among the other atoms, as if each were the longest.
   *
   * @param error how far off the fitted values may be, in the same units
   */
  abstract double search(float[] target, double error);

  /** Enters the atom just found, and perhaps more, up to a number. Returns how many. */
  abstract int enter(float[] target, double allowed, int most);

  /** One atom for each pass over all, which must number at most 16,384. */
  static final class Single extends Pricing {
    private int atom;

    Single(ActiveSet set, float[] fitted) {
      super(set, fitted);
    }

    @Override
    double search(float[] target, double error) {
      int pivot =
          Pivot.find(target, fitted, set.nonNegative, set.lambda, set.priorities, fitted.length);
      atom = Pivot.atom(pivot);
      return Pivot.violation(pivot);
    }

    @Override
    int enter(float[] target, double allowed, int most) {
      set.enter(atom, (double) target[atom] - fitted[atom]);
      return 1;
    }
  }

  /**
   * For large dictionaries. The fitted values only rank the atoms: each that could be the first is
   * looked at exactly. A convex problem's optimum does not depend on the order, so there the next
   * few in the ranking enter too if they still violate, which saves most passes.
   */
  static final class Ranked extends Pricing {
    /**
     * An atom whose violation has fallen below this share of its rank's waits for the next pass.
     */
    private static final double STILL_VIOLATING = 0.3;

    private final PivotQueue queue;
    private final int candidates;

    /** The atoms that have left the queue without entering. */
    private int[] passed = new int[16];

    private int passedCount;
    private int best;
    private double bestCorrelation;

    Ranked(ActiveSet set, float[] fitted, int candidates) {
      super(set, fitted);
      this.queue = new PivotQueue(fitted, set.nonNegative, set.lambda, set.priorities);
      this.candidates = candidates;
    }

    @Override
    double search(float[] target, double error) {
      queue.rank(target);
      double largest = 0;
      while (queue.violation() > 0
          && queue.violation() * (1 + PivotQueue.TRUNCATION) + error >= largest) {
        int atom = queue.atom();
        double correlation = set.correlation(atom, target);
        double violation = set.violation(atom, correlation);
        if (violation > largest || (violation == largest && atom < best)) {
          largest = violation;
          best = atom;
          bestCorrelation = correlation;
        }
        pass(atom);
      }
      restore();
      return largest;
    }

    @Override
    int enter(float[] target, double allowed, int most) {
      set.enter(best, bestCorrelation);
      int entered = 1;
      for (int tried = 1;
          tried < candidates && entered < most && !set.full() && queue.violation() > allowed;
          tried++) {
        int atom = queue.atom();
        double correlation = set.correlation(atom, target);
        boolean active = set.priorities[atom] == 0;
        if (!active
            && set.violation(atom, correlation)
                > Math.max(allowed, STILL_VIOLATING * queue.violation())) {
          set.enter(atom, correlation);
          entered++;
        }
        pass(atom);
      }
      restore();
      return entered;
    }

    private void pass(int atom) {
      if (set.priorities[atom] != 0) {
        if (passedCount == passed.length) {
          passed = Arrays.copyOf(passed, 2 * passedCount);
        }
        passed[passedCount++] = atom;
        set.priorities[atom] = 0;
      }
      queue.advance();
    }

    private void restore() {
      while (passedCount > 0) {
        set.restorePriority(passed[--passedCount]);
      }
    }
  }

  /** For matching pursuit, where the cosines of all atoms are stored. */
  static final class Bounded extends Pricing {
    private final CorrelationBounds bounds;
    private final float[] lengths;
    private final float[] inverseLengths;
    private final float[] values;
    private int atom;
    private double correlation;

    Bounded(ActiveSet set, float[] fitted, InnerProducts.Cosines products) {
      super(set, fitted);
      bounds = new CorrelationBounds(products.cosines, set.nonNegative, set.atoms.length);
      lengths = products.lengths;
      inverseLengths = new float[fitted.length];
      for (int k = 0; k < lengths.length; k++) {
        inverseLengths[k] = lengths[k] >= Float.MIN_NORMAL ? 1 / lengths[k] : 0;
      }
      values = new float[set.atoms.length];
    }

    @Override
    double search(float[] target, double error) {
      if (set.size == 0) {
        bounds.start(target, inverseLengths);
      }
      for (int i = 0; i < set.size; i++) {
        values[i] = set.rounded[i] * lengths[set.atoms[i]];
      }
      atom = bounds.best(set.atoms, values, set.size);
      if (atom < 0) {
        return 0;
      }
      correlation = set.correlation(atom, target);
      return Math.max(0, set.violation(atom, correlation));
    }

    @Override
    int enter(float[] target, double allowed, int most) {
      set.enter(atom, correlation);
      return 1;
    }
  }
}
