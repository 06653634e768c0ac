package io.sparsefold.core.internal.pursuit;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;

/**
 * Coordinate descent on a working set: the candidates that violate their optimality condition,
 * strongest first, and then the atoms of the code. It keeps the residual, so there is no Gram
 * matrix, and no step raises the objective.
 */
final class RestrictedDescent extends RestrictedSolver {
  private final Refinement.Descent settings;
  private final long[] violators;

  RestrictedDescent(UnitAtoms dictionary, Refinement.Descent settings, int rounds, int shortlist) {
    super(dictionary, (int) Math.min(dictionary.size(), (long) rounds * shortlist), shortlist);
    this.settings = settings;
    this.violators = new long[shortlist];
  }

  @Override
  boolean refine(int round, int rounds, int[] candidates, int count) {
    admit(candidates, count);
    boolean last = round + 1 >= rounds;
    for (int sweep = 0; sweep < settings.sweeps(); sweep++) {
      sweep(last ? (float) settings.cut() / scale : 0);
    }
    int kept = 0;
    for (int i = 0; i < size; i++) {
      atoms[kept] = atoms[i];
      values[kept] = values[i];
      kept += values[i] != 0 ? 1 : 0;
    }
    size = kept;
    return !last;
  }

  @Override
  float gain() {
    return (float) settings.gain();
  }

  private void admit(int[] candidates, int count) {
    dictionary.dots(candidates, count, residual, products);
    float lambda = (float) settings.lambda() / scale;
    int found = 0;
    for (int i = 0; i < count; i++) {
      float correlation = settings.nonNegative() ? products[i] : Math.abs(products[i]);
      if (correlation > lambda * dictionary.inverseLength(candidates[i]) && !holds(candidates[i])) {
        violators[found++] = (long) -Float.floatToRawIntBits(correlation) << 32 | candidates[i];
      }
    }
    Arrays.sort(violators, 0, found);
    System.arraycopy(atoms, 0, atoms, found, size);
    System.arraycopy(values, 0, values, found, size);
    for (int i = 0; i < found; i++) {
      atoms[i] = (int) violators[i];
      values[i] = 0;
    }
    size += found;
  }

  private void sweep(float cut) {
    PackedMatrix directions = dictionary.directions();
    float lambda = (float) settings.lambda() / scale;
    float ridge = (float) settings.ridge();
    for (int i = 0; i < size; i++) {
      float inverseLength = dictionary.inverseLength(atoms[i]);
      float damping = 1 / (1 + ridge * inverseLength * inverseLength);
      int at = directions.offset(atoms[i]);
      float free = values[i] + Kernels.dot(directions.data(), at, residual, residual.length);
      float excess =
          ((settings.nonNegative() ? free : Math.abs(free)) - lambda * inverseLength) * damping;
      float value = excess * inverseLength > cut ? Math.copySign(excess, free) : 0;
      if (value != values[i]) {
        directions.addRow(atoms[i], values[i] - value, residual);
        values[i] = value;
      }
    }
  }
}
