package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.SparseVector;
import java.util.function.IntFunction;

/**
 * The support penalty of each atom, for one row: the weight of those that leave it out, less the
 * weight of those that use it. Using the atom costs γ times that. Not thread-safe.
 */
final class SupportPenaltyWeights {
  private final double[] usedWeight;
  private final int[] named;
  private int count;
  private double total;

  SupportPenaltyWeights(int atoms) {
    usedWeight = new double[atoms];
    named = new int[atoms + 1];
  }

  /** Forgets the last row's weights, and sums those of the given neighbours. */
  void collect(int[] neighbors, float[] weights, IntFunction<SparseVector> codes) {
    while (count > 0) {
      usedWeight[named[--count]] = 0;
    }
    total = 0;
    for (int e = 0; e < neighbors.length; e++) {
      if (weights[e] > 0) {
        total += weights[e];
        for (int atom : codes.apply(neighbors[e]).indices()) {
          named[count] = atom;
          count += Double.doubleToRawLongBits(usedWeight[atom]) == 0 ? 1 : 0;
          usedWeight[atom] += weights[e];
        }
      }
    }
  }

  /** The net weight against an atom. */
  double against(int atom) {
    return total - 2 * usedWeight[atom];
  }

  /** The weight against an atom that no neighbour uses. */
  double total() {
    return total;
  }

  /** The number of atoms that some neighbour uses. */
  int count() {
    return count;
  }

  /** One of those atoms. */
  int named(int place) {
    return named[place];
  }
}
