package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.internal.graph.Graph;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Partitions of rows into groups, each given as one group number for each row. */
public final class Partitions {
  private Partitions() {}

  /** The same groups, numbered from 0 in order of appearance. */
  public static int[] renumbered(int[] ids) {
    Map<Integer, Integer> numbers = new HashMap<>();
    return Arrays.stream(ids).map(id -> numbers.computeIfAbsent(id, x -> numbers.size())).toArray();
  }

  /** The number of rows in each group, for groups that count from 0. */
  public static int[] sizes(int[] ids) {
    int[] sizes = new int[Arrays.stream(ids).max().orElse(-1) + 1];
    for (int id : ids) {
      sizes[id]++;
    }
    return sizes;
  }

  /** The connected components of a symmetric graph. An edge of weight 0 connects nothing. */
  public static int[] components(Graph graph) {
    int[] ids = new int[graph.rows()];
    Arrays.fill(ids, -1);
    int[] stack = new int[ids.length];
    int count = 0;
    for (int first = 0; first < ids.length; first++) {
      if (ids[first] >= 0) {
        continue;
      }
      ids[first] = count++;
      stack[0] = first;
      for (int depth = 1; depth > 0; ) {
        int i = stack[--depth];
        for (int e = 0; e < graph.neighbors()[i].length; e++) {
          int j = graph.neighbors()[i][e];
          if (ids[j] < 0 && graph.weights()[i][e] > 0) {
            ids[j] = ids[first];
            stack[depth++] = j;
          }
        }
      }
    }
    return ids;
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
}
