package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Label propagation by harmonic functions, with class mass normalisation (Zhu, Ghahramani and
 * Lafferty 2003). An unlabelled row's score for a class is the weighted mean of its neighbours'.
 *
 * @param graph symmetric similarities
 * @param rows used only for a row that no path joins to a label: it takes the nearest row's class
 */
public record LabelPropagation(Graph graph, Matrix rows) implements LabelPredictor {
  @Override
  public int[] predict(int[] labels, ExecutionContext context) {
    HarmonicSystem system = new HarmonicSystem(graph, labels);
    int[] sizes = Split.classSizes(labels);
    int[] free = system.freeRows();
    int[] predicted = labels.clone();
    double[] best = new double[free.length];
    for (int first = 0; first < sizes.length; first += context.threads()) {
      int start = first;
      double[][] scores = new double[Math.min(context.threads(), sizes.length - first)][];
      context.blocks(scores.length, 1, (c, end) -> scores[c] = system.scores(start + c));
      for (int c = 0; c < scores.length; c++) {
        double mass = sizes[start + c] + Arrays.stream(scores[c]).sum();
        double gain = (sizes[start + c] + 1) / mass;
        for (int i = 0; i < free.length && mass > 0; i++) {
          if (gain * scores[c][i] > best[i]) {
            best[i] = gain * scores[c][i];
            predicted[free[i]] = start + c;
          }
        }
      }
    }
    fillUnreached(predicted, rows, context);
    return predicted;
  }

  /** The number of rows that no path joins to a labelled row. */
  public int unreached(int[] labels) {
    return labels.length
        - Split.labelled(labels).length
        - new HarmonicSystem(graph, labels).freeRows().length;
  }

  /** Gives each row without a class that of the nearest row that has one. */
  static void fillUnreached(int[] predicted, Matrix rows, ExecutionContext context) {
    int[] unreached =
        IntStream.range(0, predicted.length).filter(i -> predicted[i] == UNKNOWN).toArray();
    if (unreached.length > 0) {
      int[] reached = Split.labelled(predicted);
      ExecutionContext quiet = context.quiet();
      int[][] nearest =
          NeighborIndex.exact(rows.select(reached), quiet)
              .search(rows.select(unreached), 1, quiet)
              .indices();
      for (int i = 0; i < unreached.length; i++) {
        predicted[unreached[i]] = predicted[reached[nearest[i][0]]];
      }
    }
  }
}
