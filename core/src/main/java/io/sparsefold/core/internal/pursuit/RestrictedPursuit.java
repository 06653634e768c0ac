package io.sparsefold.core.internal.pursuit;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.GrowingInverse;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;

/**
 * Orthogonal matching pursuit (Pati, Rezaiifar and Krishnaprasad 1993) among each round's
 * candidates. The code is always the least-squares fit on its atoms. Every inner product is taken
 * when it is needed, so there is no Gram matrix.
 */
final class RestrictedPursuit extends RestrictedSolver {
  private final Refinement.Pursuit settings;
  private final int shortlist;
  private final float[] row;
  private final float[] atom;
  private final float[] overlaps;
  private final GrowingInverse inverse;
  private final double[] column;
  private final double[] direction;

  RestrictedPursuit(UnitAtoms dictionary, Refinement.Pursuit settings, int shortlist) {
    super(dictionary, settings.nonzeros(), shortlist);
    this.settings = settings;
    this.shortlist = shortlist;
    this.row = new float[residual.length];
    this.atom = new float[residual.length];
    this.overlaps = new float[products.length];
    this.inverse = new GrowingInverse(settings.nonzeros());
    this.column = inverse.newVector();
    this.direction = inverse.newVector();
  }

  @Override
  boolean start(Matrix rows, int index) {
    boolean open = super.start(rows, index);
    System.arraycopy(residual, 0, row, 0, row.length);
    inverse.clear();
    return open && !closeEnough();
  }

  @Override
  boolean refine(int round, int rounds, int[] candidates, int count) {
    long steps = settings.plannedSteps(rounds, shortlist);
    long quota = Math.min(settings.nonzeros(), ((round + 1) * steps + rounds - 1) / rounds);
    int mask = settings.nonNegative() ? -1 : Integer.MAX_VALUE;
    boolean grew = false;
    boolean stale = true;
    while (size < quota && count > 0) {
      if (stale) {
        dictionary.dots(candidates, count, residual, products);
      }
      int best = largest(count, mask);
      int chosen = candidates[best];
      float correlation = products[best];
      if ((settings.nonNegative() ? correlation : Math.abs(correlation))
          <= Refinement.Pursuit.NOISE) {
        break;
      }
      candidates[best] = candidates[--count];
      products[best] = products[count];
      stale = !holds(chosen) && enter(chosen, correlation);
      if (stale) {
        grew = true;
        boolean feasible = !settings.nonNegative();
        while (!feasible) {
          feasible = !dropMostNegative();
        }
        if (size < settings.nonzeros()) {
          updateResidual();
          if (closeEnough()) {
            return false;
          }
        }
      }
    }
    return size < settings.nonzeros()
        && (round + 1 < rounds || (grew && round + 1 < settings.maxRounds(rounds)));
  }

  /** The first place of the largest product. Floats that are not negative order as their bits. */
  private int largest(int count, int mask) {
    int top = 0;
    int best = 0;
    for (int i = 0; i < count; i++) {
      int bits = Math.max(0, Float.floatToRawIntBits(products[i]) & mask);
      best += (i - best) & ((top - bits) >> 31);
      top = Math.max(top, bits);
    }
    return best;
  }

  /** Adds an atom and refits the code, unless the atom lies in the span of the others. */
  private boolean enter(int chosen, float correlation) {
    PackedMatrix directions = dictionary.directions();
    System.arraycopy(directions.data(), directions.offset(chosen), atom, 0, atom.length);
    dictionary.dots(atoms, size, atom, overlaps);
    for (int i = 0; i < size; i++) {
      column[i] = overlaps[i];
    }
    inverse.multiply(column, direction);
    double inverseLength = dictionary.inverseLength(chosen);
    double schur = 1 + settings.ridge() * inverseLength * inverseLength;
    double spread = 1;
    for (int i = 0; i < size; i++) {
      schur -= column[i] * direction[i];
      spread += direction[i] * direction[i];
    }
    if (schur <= Refinement.Pursuit.INDEPENDENT * spread) {
      return false;
    }
    double value = correlation / schur;
    for (int i = 0; i < size; i++) {
      values[i] -= (float) (value * direction[i]);
    }
    inverse.append(direction, schur);
    atoms[size] = chosen;
    values[size++] = (float) value;
    return true;
  }

  /** Removes the atom whose value is furthest below zero, if there is one, and refits the code. */
  private boolean dropMostNegative() {
    int worst = 0;
    for (int i = 0; i < size; i++) {
      worst = values[i] < values[worst] ? i : worst;
      column[i] = 0;
    }
    if (size == 0 || values[worst] >= 0) {
      return false;
    }
    column[worst] = 1;
    inverse.multiply(column, direction);
    double step = values[worst] / direction[worst];
    for (int i = 0; i < size; i++) {
      values[i] -= (float) (step * direction[i]);
    }
    inverse.remove(worst);
    atoms[worst] = atoms[--size];
    values[worst] = values[size];
    return true;
  }

  private boolean closeEnough() {
    return settings.tolerance() > 0
        && (double) scale * scale * Kernels.dot(residual, residual, residual.length)
            <= settings.tolerance();
  }

  private void updateResidual() {
    dictionary.directions().combine(atoms, values, size, residual);
    for (int i = 0; i < residual.length; i++) {
      residual[i] = row[i] - residual[i];
    }
  }
}
