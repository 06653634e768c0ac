package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Label propagation by harmonic functions, with class mass normalisation (Zhu, Ghahramani and
 * Lafferty 2003). An unlabelled row's score for a class is the weighted mean of its neighbours'.
 *
 * @param graph symmetric similarities
 * @param rows used only for a row that no path joins to a label: it takes the nearest row's class
 */
public record LabelPropagation(Graph graph, Matrix rows) implements LabelPredictor {
  private static final double TOLERANCE = 1e-6;
  private static final int MAX_STEPS = 5000;

  @Override
  public int[] predict(int[] labels, ExecutionContext context) {
    int[] sizes = Partitions.sizes(labels);
    int[] predicted = labels.clone();
    double[] best = new double[labels.length];
    for (int first = 0; first < sizes.length; first += context.threads()) {
      int start = first;
      double[][] scores = new double[Math.min(context.threads(), sizes.length - first)][];
      context.blocks(scores.length, 1, (c, end) -> scores[c] = scores(labels, start + c));
      for (int c = 0; c < scores.length; c++) {
        double gain = (sizes[start + c] + 1) / Arrays.stream(scores[c]).sum();
        for (int i = 0; i < labels.length; i++) {
          if (labels[i] == UNKNOWN && gain * scores[c][i] > best[i]) {
            best[i] = gain * scores[c][i];
            predicted[i] = start + c;
          }
        }
      }
    }
    fillUnreached(predicted, rows, context);
    return predicted;
  }

  /** The number of rows that no path joins to a labelled row. */
  public int unreached(int[] labels) {
    int[] components = Partitions.components(graph);
    BitSet reached = new BitSet();
    IntStream.of(LabelSplit.labelled(labels)).forEach(i -> reached.set(components[i]));
    return (int) IntStream.of(components).filter(c -> !reached.get(c)).count();
  }

  /**
   * For each row, the chance that a random walk from it first meets a label of this class. It
   * solves (D − W)f = 0 on the rows without a label, by conjugate gradients with D as the
   * preconditioner.
   */
  double[] scores(int[] labels, int label) {
    double[] inverses =
        IntStream.range(0, labels.length)
            .mapToDouble(i -> labels[i] == UNKNOWN && graph.degree(i) > 0 ? 1 / graph.degree(i) : 0)
            .toArray();
    double[] scores = IntStream.of(labels).mapToDouble(one -> one == label ? 1 : 0).toArray();
    double[] gradient = new double[scores.length];
    double[] direction = new double[scores.length];
    double[] image = new double[scores.length];
    laplacian(scores, gradient);
    double threshold = 0;
    double previous = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MAX_STEPS; step++) {
      double squared = 0;
      for (int i = 0; i < scores.length; i++) {
        squared += inverses[i] * gradient[i] * gradient[i];
      }
      threshold = step == 0 ? TOLERANCE * TOLERANCE * squared : threshold;
      double momentum = squared / previous;
      Arrays.setAll(direction, i -> momentum * direction[i] - inverses[i] * gradient[i]);
      double curvature = laplacian(direction, image);
      if (squared <= threshold || curvature <= 0) {
        break;
      }
      for (int i = 0; i < scores.length; i++) {
        scores[i] += squared / curvature * direction[i];
        gradient[i] += squared / curvature * image[i];
      }
      previous = squared;
    }
    return Arrays.stream(scores).map(score -> Math.max(0, Math.min(1, score))).toArray();
  }

  /** Sets out to (D − W)x, and returns its inner product with x. */
  private double laplacian(double[] x, double[] out) {
    double product = 0;
    for (int i = 0; i < x.length; i++) {
      int[] neighbors = graph.neighbors()[i];
      float[] weights = graph.weights()[i];
      double sum = 0;
      for (int e = 0; e < neighbors.length; e++) {
        sum += weights[e] * (x[i] - x[neighbors[e]]);
      }
      out[i] = sum;
      product += sum * x[i];
    }
    return product;
  }

  /** Gives each row without a class that of the nearest row that has one. */
  static void fillUnreached(int[] predicted, Matrix rows, ExecutionContext context) {
    int[] unreached =
        IntStream.range(0, predicted.length).filter(i -> predicted[i] == UNKNOWN).toArray();
    if (unreached.length > 0) {
      int[] reached = LabelSplit.labelled(predicted);
      ExecutionContext quiet = context.quiet();
      NeighborIndex index = NeighborIndex.exact(rows.select(reached), quiet);
      int[][] nearest = index.search(rows.select(unreached), 1, quiet).indices();
      for (int i = 0; i < unreached.length; i++) {
        predicted[unreached[i]] = predicted[reached[nearest[i][0]]];
      }
    }
  }
}
