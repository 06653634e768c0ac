package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.prediction.NeighborVote;
import io.sparsefold.models.internal.prediction.Scorer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * A nearest-neighbour classifier that follows the rows without labels. Each training row first
 * takes the label that the shortest path in the neighbour graph leads to, where one long edge costs
 * more than many short ones. Rounds of {@link NeighborVote} then smooth the borders, and give the
 * test rows their classes. Groups that lie apart need one label each, whatever their shapes and
 * sizes.
 */
final class NeighborClassifier implements InductiveClassifier {
  private static final int MAX_ROUNDS = 10;

  /** The share of the training rows that lie within the vote's radius of another. */
  private static final double WITHIN_RADIUS = 0.99;

  private final DenseMatrix rows;
  private final Neighbors nearest;
  private final Neighbors nearestToTest;
  private final Graph graph;

  private record Visit(double cost, int row, int label) {}

  /** Finds the neighbours, among the training rows, of those rows and of the test rows. */
  NeighborClassifier(DenseMatrix training, DenseMatrix test, ExecutionContext context) {
    NeighborIndex index = NeighborIndex.of(training, false, context.quiet());
    this.rows = training;
    this.nearest = index.searchSelf(NeighborVote.NEIGHBORS, context.quiet());
    this.nearestToTest = index.search(test, NeighborVote.NEIGHBORS, context.quiet());
    this.graph =
        Graph.union(nearest)
            .weighted((i, j) -> Kernels.squaredDistance(rows.row(i), rows.row(j), rows.columns()));
  }

  @Override
  public int[] predict(int[] labels, ExecutionContext context) {
    int classes = Partitions.sizes(labels).length;
    int[] predicted = alongShortestPaths(Arrays.copyOf(labels, rows.rows()));
    LabelPropagation.fillUnreached(predicted, rows, context);
    for (int round = 0; round < MAX_ROUNDS; round++) {
      int[] previous = predicted.clone();
      Arrays.setAll(
          predicted, i -> labels[i] == UNKNOWN ? vote(nearest, i, previous, classes) : labels[i]);
      if (Arrays.equals(previous, predicted)) {
        break;
      }
    }
    IntStream test =
        IntStream.range(0, nearestToTest.rows())
            .map(i -> vote(nearestToTest, i, predicted, classes));
    return IntStream.concat(IntStream.of(predicted), test).toArray();
  }

  @Override
  public Scorer fit(int[] labels, int classes, ExecutionContext context) {
    return new Scorer.Vote(rows, Arrays.copyOf(predict(labels, context), rows.rows()), radius());
  }

  @Override
  public float[][] heldOutScores(LabelSplit split, int classes, ExecutionContext context) {
    int[] filled = predict(split.shown(), context);
    double radius = radius();
    return IntStream.of(split.scored())
        .mapToObj(row -> NeighborVote.shares(nearest, row, filled, classes, radius))
        .toArray(float[][]::new);
  }

  private double radius() {
    return Arrays.stream(nearest.squaredDistances())
        .mapToDouble(distances -> distances.length == 0 ? 0 : distances[0])
        .sorted()
        .toArray()[(int) (WITHIN_RADIUS * rows.rows())];
  }

  /** Dijkstra's algorithm from all labelled rows. An edge costs the fourth power of its length. */
  private int[] alongShortestPaths(int[] labels) {
    double[] costs = new double[labels.length];
    Arrays.setAll(costs, i -> labels[i] == UNKNOWN ? Double.POSITIVE_INFINITY : 0);
    Queue<Visit> queue = new PriorityQueue<>(Comparator.comparingDouble(Visit::cost));
    IntStream.of(LabelSplit.labelled(labels)).forEach(i -> queue.add(new Visit(0, i, labels[i])));
    while (!queue.isEmpty()) {
      Visit from = queue.remove();
      if (from.cost == costs[from.row]) {
        labels[from.row] = from.label;
        for (int e = 0; e < graph.neighbors()[from.row].length; e++) {
          int to = graph.neighbors()[from.row][e];
          double squared = graph.weights()[from.row][e];
          if (from.cost + squared * squared < costs[to]) {
            costs[to] = from.cost + squared * squared;
            queue.add(new Visit(costs[to], to, from.label));
          }
        }
      }
    }
    return labels;
  }

  private static int vote(Neighbors voters, int row, int[] labels, int classes) {
    return NeighborVote.best(
        NeighborVote.shares(voters, row, labels, classes, Double.POSITIVE_INFINITY));
  }
}
