package io.sparsefold.core.internal.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Partitions of rows into groups, each given as one group number for each row. */
public final class Partitions {
  private Partitions() {}

  /** The same groups, numbered from 0 in order of appearance. */
  public static int[] renumbered(int[] ids) {
    Map<Integer, Integer> numbers = new HashMap<>();
    return Arrays.stream(ids).map(id -> numbers.computeIfAbsent(id, x -> numbers.size())).toArray();
  }

  /** The number of rows in each group, for groups that count from 0. A negative id is in none. */
  public static int[] sizes(int[] ids) {
    int[] sizes = new int[Arrays.stream(ids).max().orElse(-1) + 1];
    Arrays.stream(ids).filter(id -> id >= 0).forEach(id -> sizes[id]++);
    return sizes;
  }

  /** The connected components of a symmetric graph. An edge of weight 0 connects nothing. */
  public static int[] components(Graph graph) {
    int[] parents = IntStream.range(0, graph.rows()).toArray();
    for (int i = 0; i < parents.length; i++) {
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        join(parents, i, graph.weights()[i][e] > 0 ? graph.neighbors()[i][e] : i);
      }
    }
    return groups(parents);
  }

  /** Merges two rows' trees in a union-find forest, and tells whether they were apart. */
  public static boolean join(int[] parents, int row, int other) {
    int first = root(parents, row);
    int second = root(parents, other);
    parents[first] = second;
    return first != second;
  }

  /** The trees of such a forest, as groups. */
  public static int[] groups(int[] parents) {
    return renumbered(IntStream.range(0, parents.length).map(i -> root(parents, i)).toArray());
  }

  private static int root(int[] parents, int node) {
    int at = node;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** The rows of each of so many groups, rising. */
  public static int[][] members(int[] ids, int groups) {
    int[] left = Arrays.copyOf(sizes(ids), groups);
    int[][] members = Arrays.stream(left).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row = ids.length - 1; row >= 0; row--) {
      members[ids[row]][--left[ids[row]]] = row;
    }
    return members;
  }

  /** All rows, group after group. */
  public static int[] order(int[] ids, int groups) {
    return Arrays.stream(members(ids, groups)).flatMapToInt(Arrays::stream).toArray();
  }
}
