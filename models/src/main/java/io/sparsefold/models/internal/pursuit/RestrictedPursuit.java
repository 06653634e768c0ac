package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.Kernels;

/**
 * Matching pursuit (Mallat and Zhang 1993) among each round's candidates. Coordinate descent then
 * moves the values towards their least-squares fit. Where the code's atoms are far from parallel,
 * one pass comes within a percent of orthogonal matching pursuit, for a fraction of its work.
 */
class RestrictedPursuit extends RestrictedSolver {
  final Refinement.Pursuit settings;
  private final int shortlist;

  RestrictedPursuit(
      UnitAtoms dictionary,
      Refinement.Pursuit settings,
      int shortlist,
      QuantizedAtoms.Estimates estimates) {
    super(dictionary, settings.nonzeros(), estimates);
    this.settings = settings;
    this.shortlist = shortlist;
  }

  @Override
  boolean start(Matrix rows, int index) {
    return super.start(rows, index) && !closeEnough();
  }

  @Override
  boolean refine(int round, int rounds, Candidates candidates) {
    long steps = settings.plannedSteps(rounds, shortlist);
    int before = size;
    pursue(
        candidates,
        (int) Math.min(settings.nonzeros(), ((round + 1) * steps + rounds - 1) / rounds));
    for (int sweep = 0; sweep < settings.sweeps(); sweep++) {
      sweep(settings, 0, 0);
    }
    boolean grew = false;
    for (int i = before; i < size; i++) {
      grew |= values[i] != 0;
    }
    dropZeros();
    return size < settings.nonzeros()
        && !closeEnough()
        && (round + 1 < rounds || (grew && round + 1 < settings.maxRounds(rounds)));
  }

  /**
   * Takes steps until the code has its quota of atoms. The scores are still fresh at the first, so
   * it looks at their leaders alone. Each later one leaves out those that were far behind before.
   */
  void pursue(Candidates candidates, int quota) {
    int[] listed = candidates.atoms;
    int[] products = estimates.products;
    int left = estimates.scaleFor(residual) > Refinement.NOISE ? candidates.size : 0;
    for (int step = 0; size < quota && left > 0; step++) {
      int tried = step == 0 ? candidates.leaders : left;
      estimates.multiply(residual, listed, tried);
      int best = strongest(listed, tried);
      int atom = listed[best];
      int product = products[best];
      if (step > 0 && (strength(product) <= dictionary.quantized().noise() || closeEnough())) {
        return;
      }
      add(atom, product * estimates.unit());
      dictionary.add(atom, -product * estimates.unit(), residual);
      listed[best] = listed[--left];
      products[best] = products[left];
      if (step > 0 && size < quota) {
        left =
            prune(listed, left, (int) (Refinement.Pursuit.KEPT * strength(product)), quota - size);
      }
    }
  }

  /** The place of the strongest product, and among equals that of the lowest atom. */
  private int strongest(int[] listed, int count) {
    int best = Integer.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      best = Math.max(best, strength(estimates.products[i]) << 16 | (0xFFFF - listed[i]));
    }
    int place = 0;
    while (listed[place] != 0xFFFF - (best & 0xFFFF)) {
      place++;
    }
    return place;
  }

  /** Keeps the candidates whose products are above a limit, if there are two for each step left. */
  private int prune(int[] listed, int count, int limit, int steps) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int atom = listed[i];
      listed[i] = listed[kept];
      listed[kept] = atom;
      kept += (limit - strength(estimates.products[i])) >>> 31;
    }
    return kept < 2 * steps ? count : kept;
  }

  private int strength(int product) {
    return settings.nonNegative() ? product : Math.abs(product);
  }

  final void add(int atom, float value) {
    int place = place(atom);
    if (place == size) {
      atoms[size] = atom;
      values[size++] = 0;
    }
    values[place] += value;
  }

  private boolean closeEnough() {
    return settings.tolerance() > 0
        && (double) scale * scale * Kernels.dot(residual, residual, residual.length)
            <= settings.tolerance();
  }
}
