package io.sparsefold.models.internal.pursuit;

import java.util.Arrays;

/**
 * Coordinate descent on a working set: the candidates that may violate their optimality condition,
 * strongest first, and then the atoms of the code. No step raises the objective.
 */
final class RestrictedDescent extends RestrictedSolver {
  private final Refinement.Descent settings;
  private final long[] violators;

  RestrictedDescent(
      UnitAtoms dictionary,
      Refinement.Descent settings,
      int rounds,
      int shortlist,
      QuantizedAtoms.Estimates estimates) {
    super(dictionary, (int) Math.min(dictionary.size(), (long) rounds * shortlist), estimates);
    this.settings = settings;
    this.violators = new long[shortlist];
  }

  @Override
  boolean refine(int round, int rounds, Candidates candidates) {
    admit(candidates.atoms, candidates.size);
    boolean last = round + 1 >= rounds;
    for (int sweep = 0; sweep < settings.sweeps(); sweep++) {
      sweep(settings, settings.lambda(), last ? settings.cut() : 0);
    }
    dropZeros();
    return !last;
  }

  @Override
  float gain() {
    return (float) settings.gain();
  }

  private void admit(int[] candidates, int count) {
    estimates.scaleFor(residual);
    estimates.multiply(residual, candidates, count);
    float unit = estimates.unit();
    float lambda = (float) settings.lambda() / scale;
    int found = 0;
    for (int i = 0; i < count; i++) {
      int product =
          settings.nonNegative() ? estimates.products[i] : Math.abs(estimates.products[i]);
      if ((product + dictionary.quantized().noise()) * unit
              > lambda * dictionary.inverseLength(candidates[i])
          && place(candidates[i]) == size) {
        violators[found++] = (long) -product << 32 | candidates[i];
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
}
