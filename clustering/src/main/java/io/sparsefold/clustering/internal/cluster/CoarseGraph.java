package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A graph whose nodes are groups of rows.
 *
 * @param graph the summed weights between different nodes
 * @param volumes the summed degrees of each node's rows
 */
record CoarseGraph(Graph graph, double[] volumes) {
  /** The similarity of two nodes, given the weight between them and their volumes. */
  interface Linkage {
    double of(double weight, double volume, double otherVolume);
  }

  /** The level on which each row is a node. */
  static CoarseGraph of(Graph graph) {
    return new CoarseGraph(
        graph, IntStream.range(0, graph.rows()).mapToDouble(i -> graph.degree(i) + 1e-9).toArray());
  }

  int nodes() {
    return volumes.length;
  }

  /** The level whose nodes are the given groups of this one's. */
  CoarseGraph contracted(int[] groups) {
    int[][] members = Partitions.members(groups, Partitions.sizes(groups).length);
    double[] summed = new double[members.length];
    int[][] lists = new int[members.length][];
    float[][] weights = new float[members.length][];
    ClusterWeights sums = new ClusterWeights(members.length);
    for (int group = 0; group < members.length; group++) {
      sums.clear();
      for (int i : members[group]) {
        sums.add(graph, i, groups);
        summed[group] += volumes[i];
      }
      int own = group;
      lists[group] = sums.groups().filter(other -> other != own).toArray();
      weights[group] = new float[lists[group].length];
      for (int e = 0; e < lists[group].length; e++) {
        weights[group][e] = (float) sums.weight(lists[group][e]);
      }
    }
    return new CoarseGraph(new Graph(lists, weights), summed);
  }

  /**
   * Groups the nodes by pairing each with its most similar neighbour, and merging the best pairs.
   */
  int[] merged(int merges, Linkage linkage) {
    int[] partners = new int[nodes()];
    double[] similarities = new double[nodes()];
    for (int i = 0; i < nodes(); i++) {
      partners[i] = i;
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        int j = graph.neighbors()[i][e];
        double similarity = linkage.of(graph.weights()[i][e], volumes[i], volumes[j]);
        if (similarity > similarities[i]) {
          similarities[i] = similarity;
          partners[i] = j;
        }
      }
    }
    Integer[] order = IntStream.range(0, nodes()).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(i -> -similarities[i]));
    int[] parents = IntStream.range(0, nodes()).toArray();
    int done = 0;
    for (int at = 0; at < order.length && done < merges; at++) {
      done += Partitions.join(parents, order[at], partners[order[at]]) ? 1 : 0;
    }
    return Partitions.groups(parents);
  }
}
