package io.sparsefold.clustering.internal.cluster;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The best one-to-one match of rows to columns, by shortest augmenting paths (Kuhn 1955). */
final class Hungarian {
  private Hungarian() {}

  /** The largest sum of entries of which no two share a row or a column. */
  static long largestSum(int[][] gains) {
    int rows = gains.length;
    int columns = gains[0].length;
    if (rows > columns) {
      int[][] turned = new int[columns][];
      Arrays.setAll(turned, j -> Arrays.stream(gains).mapToInt(row -> row[j]).toArray());
      return largestSum(turned);
    }
    int root = columns; // A spare column, from which each new row's path starts.
    long[] rowPrice = new long[rows];
    long[] columnPrice = new long[columns + 1];
    int[] owner = new int[columns + 1];
    Arrays.fill(owner, -1);
    for (int row = 0; row < rows; row++) {
      long[] slack = new long[columns + 1];
      Arrays.fill(slack, Long.MAX_VALUE);
      int[] cameFrom = new int[columns];
      boolean[] reached = new boolean[columns + 1];
      owner[root] = row;
      int column = root;
      while (owner[column] >= 0) {
        reached[column] = true;
        int i = owner[column];
        int next = root;
        for (int j = 0; j < columns; j++) {
          if (!reached[j]) {
            long cost = -gains[i][j] - rowPrice[i] - columnPrice[j];
            if (cost < slack[j]) {
              slack[j] = cost;
              cameFrom[j] = column;
            }
            next = slack[j] < slack[next] ? j : next;
          }
        }
        long step = slack[next];
        for (int j = 0; j <= columns; j++) {
          if (reached[j]) {
            rowPrice[owner[j]] += step;
            columnPrice[j] -= step;
          } else {
            slack[j] -= step;
          }
        }
        column = next;
      }
      for (; column != root; column = cameFrom[column]) {
        owner[column] = owner[cameFrom[column]];
      }
    }
    return IntStream.range(0, columns).mapToLong(j -> owner[j] < 0 ? 0 : gains[owner[j]][j]).sum();
  }
}
