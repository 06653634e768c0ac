package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.internal.graph.Graph;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The weight that some nodes' edges send to each group. Clearing costs only what was touched. */
final class ClusterWeights {
  private final double[] weights;
  private final int[] touched;
  private int count;

  ClusterWeights(int groups) {
    weights = new double[groups];
    touched = new int[groups];
  }

  /** Counts the edges of one node, which must have positive weights, and returns their sum. */
  double add(Graph graph, int node, int[] groups) {
    int[] neighbors = graph.neighbors()[node];
    double sum = 0;
    for (int e = 0; e < neighbors.length; e++) {
      int group = groups[neighbors[e]];
      if (weights[group] == 0) {
        touched[count++] = group;
      }
      weights[group] += graph.weights()[node][e];
      sum += graph.weights()[node][e];
    }
    return sum;
  }

  double weight(int group) {
    return weights[group];
  }

  IntStream groups() {
    return Arrays.stream(touched, 0, count);
  }

  void clear() {
    while (count > 0) {
      weights[touched[--count]] = 0;
    }
  }
}
