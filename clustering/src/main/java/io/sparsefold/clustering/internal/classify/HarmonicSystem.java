package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.graph.Graph;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The equations (D − W)f = 0 on the unlabelled rows that a path joins to a label, with f fixed on
 * the labelled rows. They are scaled to a unit diagonal, and solved by conjugate gradients.
 */
final class HarmonicSystem {
  private static final double TOLERANCE = 1e-6;
  private static final int MAX_STEPS = 5000;

  private final Graph graph;
  private final int[] labels;
  private final int[] free;
  private final double[] scales;
  private final int[] starts;
  private final int[] targets;
  private final double[] weights;

  HarmonicSystem(Graph graph, int[] labels) {
    this.graph = graph;
    this.labels = labels;
    this.free = reachable(graph, labels);
    this.scales = IntStream.of(free).mapToDouble(i -> 1 / Math.sqrt(graph.degree(i))).toArray();
    int[] places = new int[labels.length];
    Arrays.fill(places, -1);
    for (int i = 0; i < free.length; i++) {
      places[free[i]] = i;
    }
    this.starts = new int[free.length + 1];
    this.targets = new int[IntStream.of(free).map(i -> graph.neighbors()[i].length).sum()];
    this.weights = new double[targets.length];
    for (int i = 0, at = 0; i < free.length; starts[++i] = at) {
      int[] neighbors = graph.neighbors()[free[i]];
      for (int e = 0; e < neighbors.length; e++) {
        int place = places[neighbors[e]];
        if (place >= 0) {
          targets[at] = place;
          weights[at++] = graph.weights()[free[i]][e] * scales[i] * scales[place];
        }
      }
    }
  }

  /** The rows that are solved for. */
  int[] freeRows() {
    return free;
  }

  /** For each free row, the chance that a random walk from it first meets a label of this class. */
  double[] scores(int label) {
    double[] residual = rightHandSide(label);
    double[] solution = new double[free.length];
    double[] direction = residual.clone();
    double[] image = new double[free.length];
    double squared = Arrays.stream(residual).map(r -> r * r).sum();
    double threshold = TOLERANCE * TOLERANCE * squared;
    for (int step = 0; step < MAX_STEPS && squared > threshold; step++) {
      double curvature = multiply(direction, image);
      if (curvature <= 0) {
        break;
      }
      double length = squared / curvature;
      double next = 0;
      for (int i = 0; i < free.length; i++) {
        solution[i] += length * direction[i];
        residual[i] -= length * image[i];
        next += residual[i] * residual[i];
      }
      double beta = next / squared;
      for (int i = 0; i < free.length; i++) {
        direction[i] = residual[i] + beta * direction[i];
      }
      squared = next;
    }
    Arrays.setAll(solution, i -> Math.max(0, Math.min(1, solution[i] * scales[i])));
    return solution;
  }

  private double[] rightHandSide(int label) {
    double[] rightHandSide = new double[free.length];
    for (int i = 0; i < free.length; i++) {
      int[] neighbors = graph.neighbors()[free[i]];
      for (int e = 0; e < neighbors.length; e++) {
        rightHandSide[i] +=
            labels[neighbors[e]] == label ? scales[i] * graph.weights()[free[i]][e] : 0;
      }
    }
    return rightHandSide;
  }

  /** Sets out to the system's matrix times x, and returns its inner product with x. */
  private double multiply(double[] x, double[] out) {
    double product = 0;
    for (int i = 0; i < x.length; i++) {
      double sum = x[i];
      for (int e = starts[i]; e < starts[i + 1]; e++) {
        sum -= weights[e] * x[targets[e]];
      }
      out[i] = sum;
      product += sum * x[i];
    }
    return product;
  }

  /** Breadth first from the labels, which also keeps neighbours near each other in memory. */
  private static int[] reachable(Graph graph, int[] labels) {
    int[] known = Split.labelled(labels);
    int[] queue = Arrays.copyOf(known, labels.length);
    boolean[] seen = new boolean[labels.length];
    IntStream.of(known).forEach(row -> seen[row] = true);
    int end = known.length;
    for (int head = 0; head < end; head++) {
      int[] neighbors = graph.neighbors()[queue[head]];
      for (int e = 0; e < neighbors.length; e++) {
        if (!seen[neighbors[e]] && graph.weights()[queue[head]][e] > 0) {
          seen[neighbors[e]] = true;
          queue[end++] = neighbors[e];
        }
      }
    }
    return Arrays.copyOfRange(queue, known.length, end);
  }
}
