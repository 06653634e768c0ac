package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.ArdKernel;
import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.clustering.internal.cluster.Spectral;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.eval.internal.Chart;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Accuracy and NMI as a pair of tables, with a row for each method and a column for each setting.
 */
record ClusteringTable(ExperimentContext context, ResultTable accuracy, ResultTable nmi) {
  static final String K_MEANS = "k-means on the input";

  static ClusteringTable of(ExperimentContext context, String title) {
    return new ClusteringTable(
        context,
        context.table(title + ": accuracy", "method"),
        context.table(title + ": NMI", "method"));
  }

  /** The row of a method's codes under a similarity. */
  static String row(String method, Similarity similarity) {
    return method + ", " + Require.word(similarity).replace('-', ' ');
  }

  /** Sets a row's published figures: accuracy and then NMI, for as many columns as they reach. */
  void published(String row, List<String> columns, double... pairs) {
    for (int c = 0; c < pairs.length / 2; c++) {
      accuracy.published(row, columns.get(c), pairs[2 * c]);
      nmi.published(row, columns.get(c), pairs[2 * c + 1]);
    }
  }

  /** As {@link #published}, for a paper that gives only the better of the two similarities. */
  void publishedBetter(String method, List<String> columns, double... pairs) {
    for (Similarity similarity : Similarity.values()) {
      published(row(method, similarity), columns, pairs);
    }
  }

  /** Draws some rows against what the columns vary, and gives the two charts. */
  List<Chart> draw(List<String> rows, String varied, List<? extends Number> values) {
    ResultChart first = context.curves(accuracy.title + " by " + varied, varied, "accuracy");
    ResultChart second = context.curves(nmi.title + " by " + varied, varied, "NMI");
    accuracy.draw(first, rows, values);
    nmi.draw(second, rows, values);
    return List.of(first.chart(), second.chart());
  }

  /** Starts one seed's run in a column. */
  Trial trial(String column, LabeledDataset data, int neighbors) {
    context.progress(column);
    BiConsumer<String, ClusteringMetrics> cells =
        (row, scores) -> {
          accuracy.measured(row, column, scores.accuracy());
          nmi.measured(row, column, scores.nmi());
        };
    return new Trial(context, cells, data, neighbors);
  }

  /**
   * Runs methods on the same rows, for one column. A key stands for a method's features in the
   * cache.
   */
  record Trial(
      ExperimentContext context,
      BiConsumer<String, ClusteringMetrics> column,
      LabeledDataset data,
      int neighbors) {
    /** The two controls that use no codes. The input is given apart, as it was before scaling. */
    void controls(LabeledDataset input, int restarts) {
      kMeans(K_MEANS, input.rows(), restarts, input.name());
      spectral("spectral, bare graph", () -> context.graph(data, neighbors), neighbors);
    }

    /** Spectral clustering on Gaussian weights between so many neighbours. */
    void gaussian(String row, int among) {
      Graph edges = context.graph(data, among);
      spectral(row, () -> ArdKernel.gaussian(data.rows(), edges).graph(), among);
    }

    /** Spectral clustering on both similarities of some codes. */
    void similarities(String method, SparseMatrix codes, Object key) {
      for (Similarity similarity : Similarity.values()) {
        spectral(
            row(method, similarity),
            () -> similarity.graph(codes, context.graph(data, neighbors), context.execution()),
            List.of(key, similarity == Similarity.SUPPORT ? neighbors : 0));
      }
    }

    void kMeans(String row, Matrix features, int restarts, Object key) {
      enter(row, () -> data.kMeans(context, features, restarts), key);
    }

    private void spectral(String row, Supplier<Graph> graph, Object key) {
      Supplier<int[]> clusters =
          () -> Spectral.cluster(graph.get(), data.classes(), context.seed(), context.execution());
      enter(row, () -> ClusteringMetrics.of(data.labels(), clusters.get()), key);
    }

    private void enter(String row, Supplier<ClusteringMetrics> work, Object key) {
      column.accept(
          row,
          context.cached(ClusteringMetrics.class, work, row, data.name(), context.seed(), key));
    }
  }
}
