package io.sparsefold.core.internal.graph;

import java.util.Arrays;

/**
 * Weighted edges from each row to its neighbours. Over one set of rows it is symmetric; from new
 * rows to reference rows it is one-way.
 *
 * @param neighbors for each row, the rows it is joined to
 * @param weights the weights of those edges
 */
public record Graph(int[][] neighbors, float[][] weights) {
  /** Joins each query to its neighbours, one way, with weight 1. */
  public static Graph oneWay(Neighbors nearest) {
    return weighted(nearest.indices(), (row, neighbor) -> 1);
  }

  /** Joins two rows, with weight 1, if either is among the other's neighbours. Lists rise. */
  public static Graph union(Neighbors nearest) {
    return union(nearest.indices());
  }

  /** The same, given the rows that each row chose. */
  public static Graph union(int[][] chosen) {
    int[] counts = new int[chosen.length];
    for (int i = 0; i < chosen.length; i++) {
      counts[i] += chosen[i].length;
      for (int j : chosen[i]) {
        counts[j]++;
      }
    }
    int[][] lists = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int i = 0; i < chosen.length; i++) {
      for (int j : chosen[i]) {
        lists[i][--counts[i]] = j;
        lists[j][--counts[j]] = i;
      }
    }
    Arrays.setAll(lists, i -> Arrays.stream(lists[i]).sorted().distinct().toArray());
    return weighted(lists, (row, neighbor) -> 1);
  }

  /** The weight of an edge. */
  @FunctionalInterface
  public interface Weight {
    /** The weight from a row to one of its neighbours. */
    double of(int row, int neighbor);
  }

  /** The same edges with other weights. */
  public Graph weighted(Weight weight) {
    return weighted(neighbors, weight);
  }

  /** The same edges, with each weight multiplied by a factor. */
  public Graph scaled(Weight factor) {
    Graph scaled = weighted(factor);
    for (int i = 0; i < neighbors.length; i++) {
      for (int e = 0; e < weights[i].length; e++) {
        scaled.weights[i][e] *= weights[i][e];
      }
    }
    return scaled;
  }

  /** The number of rows that edges start from. */
  public int rows() {
    return neighbors.length;
  }

  /** The edges that leave some rows. Their other ends keep their numbers. */
  public Graph select(int[] rows) {
    return new Graph(
        Arrays.stream(rows).mapToObj(i -> neighbors[i]).toArray(int[][]::new),
        Arrays.stream(rows).mapToObj(i -> weights[i]).toArray(float[][]::new));
  }

  /** The sum of a row's weights. */
  public double degree(int row) {
    double sum = 0;
    for (float weight : weights[row]) {
      sum += weight;
    }
    return sum;
  }

  private static Graph weighted(int[][] lists, Weight weight) {
    float[][] weights = new float[lists.length][];
    for (int i = 0; i < lists.length; i++) {
      weights[i] = new float[lists[i].length];
      for (int e = 0; e < weights[i].length; e++) {
        weights[i][e] = (float) weight.of(i, lists[i][e]);
      }
    }
    return new Graph(lists, weights);
  }
}
