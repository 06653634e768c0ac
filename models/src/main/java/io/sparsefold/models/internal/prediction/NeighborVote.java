package io.sparsefold.models.internal.prediction;

import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.kernels.Kernels;

/** The distance-weighted vote of a row's nearest neighbours for their classes. */
public final class NeighborVote {
  /** The number of voters. Chosen, with the weights, on USPS, COIL-20, YaleB and Banking77. */
  public static final int NEIGHBORS = 15;

  /** Keeps the order of the shares of a row that is too far for float to hold them. */
  private static final double MIN_SCALE = 1e-20;

  private NeighborVote() {}

  /**
   * Each class's share of the vote. A neighbour counts as the inverse fourth power of its distance,
   * so a row that equals a neighbour takes that neighbour's class.
   *
   * @param labels the class of each row that can be a neighbour
   * @param radius the squared distance of one more voter, who abstains: the shares of a row that is
   *     much further than this from all others are near 0
   */
  public static float[] shares(
      Neighbors nearest, int row, int[] labels, int classes, double radius) {
    float[] distances = nearest.squaredDistances()[row];
    float[] shares = new float[classes];
    double total = distances.length == 0 ? 1 : weight(distances[0], radius);
    for (int e = 0; e < distances.length; e++) {
      double weight = weight(distances[0], distances[e]);
      shares[labels[nearest.indices()[row][e]]] += (float) weight;
      total += weight;
    }
    Kernels.scale((float) Math.max(MIN_SCALE, 1 / total), shares, shares, classes);
    return shares;
  }

  /** The class with the highest score; the first of equals. */
  public static int best(float[] scores) {
    int best = 0;
    for (int c = 1; c < scores.length; c++) {
      best = scores[c] > scores[best] ? c : best;
    }
    return best;
  }

  private static double weight(double nearest, double distance) {
    double ratio =
        nearest == distance ? 1 : (nearest + Float.MIN_NORMAL) / (distance + Float.MIN_NORMAL);
    return ratio * ratio;
  }
}
