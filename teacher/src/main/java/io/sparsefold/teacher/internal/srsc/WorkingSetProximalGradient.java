package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.Pivot;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The iterates of {@link ProximalGradient}, computed on a working set of atoms.
 *
 * <p>An atom at zero whose use costs c &ge; 0 stays there while its correlation with the residual
 * is at most λ + √(2Lc). So the steps are first taken on the few atoms that are in the start or
 * that most neighbours use, and the path is then checked: by the length of the residual alone where
 * γ is large, and else against the other atoms' correlations. Any atom that fails joins the set,
 * and the steps are taken again.
 */
final class WorkingSetProximalGradient implements SrscSolver.Descent {
  /** Covers the rounding of a pivot's key, and of the bounds. */
  private static final float MARGIN = 1.005f;

  private final CodingTask task;
  private final Dictionary dictionary;
  private final float lipschitz;
  private final PoolingSteps pooling;
  private final CorrelationCache cache;

  // One value for each atom.
  private final float[][] correlations;
  private final float[] fitted;
  private final float[] outside;

  // One value for each member of the working set.
  private final int[] members;
  private final float[] values;
  private int size;

  private WorkingSetProximalGradient(CodingTask task, CorrelationCache cache) {
    this.cache = cache;
    this.task = task;
    this.dictionary = task.dictionary();
    this.lipschitz = (float) SrscSolver.lipschitz(task);
    this.pooling =
        new PoolingSteps(
            dictionary.size(),
            (float) (task.problem().lambda() / lipschitz),
            task.problem().nonNegative());
    this.correlations = new float[1][dictionary.stride()];
    this.fitted = new float[dictionary.stride()];
    this.outside = new float[dictionary.stride()];
    Arrays.fill(outside, 0, dictionary.size(), 1);
    this.members = new int[dictionary.size()];
    this.values = new float[dictionary.size()];
  }

  /** Makes one for each thread that works on a task. */
  static Supplier<SrscSolver.Descent> forTask(CodingTask task) {
    CorrelationCache cache = new CorrelationCache(task);
    return () -> new WorkingSetProximalGradient(task, cache);
  }

  @Override
  public SparseVector descend(
      int row, SparseVector start, SupportPenaltyWeights penalties, int steps) {
    while (size > 0) {
      outside[members[--size]] = 1;
    }
    for (int atom : start.indices()) {
      admit(atom);
    }
    if (!(task.rows() instanceof DenseMatrix && tryAlone(row, start, penalties, steps))) {
      dictionary.transposed().multiply(task.rows(), row, row + 1, correlations);
      for (int i = 0; i < penalties.count(); i++) {
        admit(penalties.named(i));
      }
      do {
        iterate(start, penalties, steps);
      } while (admitViolators(barrier(penalties.total()), steps));
    }
    pooling.copy(steps, values);
    return Codes.gather(dictionary.size(), members, values, size);
  }

  /** Takes the steps without looking at any other atom, if none can come near its barrier. */
  private boolean tryAlone(
      int row, SparseVector start, SupportPenaltyWeights penalties, int steps) {
    double cheapest = penalties.total();
    for (int i = 0; i < penalties.count(); i++) {
      double against = penalties.against(penalties.named(i));
      if (against <= 0) {
        admit(penalties.named(i));
      } else if (against < cheapest) {
        cheapest = against;
      }
    }
    float longest = dictionary.longest();
    double length = cache.length(row);
    double safeMass = (barrier(cheapest) / longest - length) / longest;
    if (!(safeMass * longest > length)) {
      return false;
    }
    cache.fetch(row, members, size, correlations[0]);
    return iterate(start, penalties, steps) <= safeMass;
  }

  /** Takes the steps on the working set, and returns a bound on ‖z‖₁ along the way. */
  private float iterate(SparseVector start, SupportPenaltyWeights penalties, int steps) {
    float rate = 1 / lipschitz;
    pooling.reset(size, steps);
    for (int i = 0; i < size; i++) {
      float cost = (float) (task.problem().gamma() * penalties.against(members[i]));
      pooling.define(
          i,
          i < start.nonzeros() ? start.values()[i] : 0,
          rate * correlations[0][members[i]],
          (float) Math.sqrt(rate * (cost + Math.abs(cost))),
          cost < 0 ? SrscSolver.EPSILON : 0);
    }
    pooling.couple((float) (1 - rate * task.problem().ridge()), rate, dictionary.gram(), members);
    return pooling.run();
  }

  /** Walks the path, and admits the other atoms that would first have passed the barrier. */
  private boolean admitViolators(float barrier, int steps) {
    boolean upwardOnly = task.problem().nonNegative();
    float[] target = correlations[0];
    for (int step = 0; step < steps; ) {
      pooling.copy(step, values);
      dictionary.gram().combine(members, values, size, fitted);
      int pivot = Pivot.find(target, fitted, upwardOnly, 0, outside, fitted.length);
      if (Pivot.violation(pivot) > barrier) {
        for (int k = 0; k < dictionary.size(); k++) {
          if (Math.abs(target[k] - fitted[k]) > barrier) {
            admit(k);
          }
        }
        return true;
      }
      // No correlation changes by more than the longest atom's energy times the code's ℓ1 change.
      float reach =
          (barrier - Pivot.violation(pivot)) / (dictionary.longest() * dictionary.longest());
      int checked = step++;
      while (step < steps && pooling.distance(checked, step) <= reach) {
        step++;
      }
    }
    return false;
  }

  /** A correlation up to which an atom with so much weight against it surely stays at zero. */
  private float barrier(double against) {
    double cost = task.problem().gamma() * against;
    return (float) (task.problem().lambda() + Math.sqrt(2 * lipschitz * cost)) / MARGIN;
  }

  private void admit(int atom) {
    if (outside[atom] > 0) {
      outside[atom] = 0;
      members[size++] = atom;
    }
  }
}
