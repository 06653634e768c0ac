package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The part of a batch task that surrounds a few rows, on which a setting can be tried at a cost
 * that does not grow with the data.
 *
 * @param batch the evaluated rows, and then their neighbourhood in the graph
 * @param oneWay the evaluated rows' edges into the batch, were they new rows
 */
record LocalSubproblem(CodingTask batch, Graph oneWay) {

  /**
   * Takes in all the evaluated rows' neighbours, and then those further out while there is room.
   */
  static LocalSubproblem around(int[] judged, CodingTask whole, Graph oneWay, int room) {
    Graph graph = Objects.requireNonNull(whole.graph());
    int[] places = new int[graph.rows()];
    Arrays.fill(places, -1);
    int[] reached = Arrays.copyOf(judged, graph.rows());
    int count = judged.length;
    for (int i = 0; i < count; i++) {
      places[judged[i]] = i;
    }
    for (int i = 0; i < count && (i < judged.length || count < room); i++) {
      for (int neighbor : graph.neighbors()[reached[i]]) {
        if (places[neighbor] < 0) {
          places[neighbor] = count;
          reached[count++] = neighbor;
        }
      }
    }
    CodingTask batch = restricted(whole, Arrays.copyOf(reached, count));
    return new LocalSubproblem(
        batch, renumbered(oneWay, IntStream.range(0, judged.length).toArray(), places));
  }

  /** Some of a batch task's rows, with the edges among them. */
  static CodingTask restricted(CodingTask whole, int[] kept) {
    int[] places = new int[whole.rows().rows()];
    Arrays.fill(places, -1);
    IntStream.range(0, kept.length).forEach(i -> places[kept[i]] = i);
    return CodingTask.of(whole.dictionary(), whole.problem(), whole.rows().select(kept))
        .withGraph(renumbered(Objects.requireNonNull(whole.graph()), kept, places));
  }

  /** The batch, in which no row's code depends on a evaluated row's. */
  CodingTask withoutInfluence() {
    Graph graph = Objects.requireNonNull(batch.graph());
    float[][] weights = new float[graph.rows()][];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = graph.weights()[i].clone();
      for (int e = 0; e < weights[i].length; e++) {
        weights[i][e] = graph.neighbors()[i][e] < judged() ? 0 : weights[i][e];
      }
    }
    return batch.withGraph(new Graph(graph.neighbors(), weights));
  }

  /** The number of evaluated rows. */
  int judged() {
    return oneWay.rows();
  }

  /** The edges of some rows that end at a row which has a place. */
  private static Graph renumbered(Graph graph, int[] rows, int[] places) {
    int[][] neighbors = new int[rows.length][];
    float[][] weights = new float[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      int[] ends = graph.neighbors()[rows[i]];
      int[] edges = IntStream.range(0, ends.length).filter(e -> places[ends[e]] >= 0).toArray();
      neighbors[i] = new int[edges.length];
      weights[i] = new float[edges.length];
      for (int e = 0; e < edges.length; e++) {
        neighbors[i][e] = places[ends[edges[e]]];
        weights[i][e] = graph.weights()[rows[i]][edges[e]];
      }
    }
    return new Graph(neighbors, weights);
  }
}
