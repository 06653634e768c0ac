package io.sparsefold.core.internal.graph;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/** The rows with the lowest scores so far. */
final class Candidates {
  private record Scored(int row, double score) {}

  private final int size;
  private final PriorityQueue<Scored> worstFirst =
      new PriorityQueue<>(Comparator.comparingDouble(Scored::score).reversed());
  private double limit = Double.POSITIVE_INFINITY;

  Candidates(int size) {
    this.size = size;
  }

  void offer(int row, double score) {
    if (score < limit) {
      worstFirst.add(new Scored(row, score));
      if (worstFirst.size() > size) {
        limit = worstFirst.remove().score();
      }
    }
  }

  IntStream rows() {
    return worstFirst.stream().mapToInt(Scored::row);
  }
}
