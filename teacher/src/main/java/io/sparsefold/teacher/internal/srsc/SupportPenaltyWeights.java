package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.SparseVector;
import java.util.function.IntFunction;

/**
 * What a row's neighbours say about each atom: the weight of those that leave it out, less the
 * weight of those that use it. Using the atom costs γ times that. Not thread-safe.
 */
final class SupportPenaltyWeights {
  private final double[] inFavor;
  private final int[] named;
  private int count;
  private double total;

  SupportPenaltyWeights(int atoms) {
    inFavor = new double[atoms];
    named = new int[atoms + 1];
  }

  /** Forgets the last row's votes, and counts those of the given neighbours. */
  void collect(int[] neighbors, float[] weights, IntFunction<SparseVector> codes) {
    while (count > 0) {
      inFavor[named[--count]] = 0;
    }
    total = 0;
    for (int e = 0; e < neighbors.length; e++) {
      if (weights[e] > 0) {
        total += weights[e];
        for (int atom : codes.apply(neighbors[e]).indices()) {
          named[count] = atom;
          count += Double.doubleToRawLongBits(inFavor[atom]) == 0 ? 1 : 0;
          inFavor[atom] += weights[e];
        }
      }
    }
  }

  /** The net weight against an atom. */
  double against(int atom) {
    return total - 2 * inFavor[atom];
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
