package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.ArdKernel;
import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.clustering.internal.cluster.KMeans;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.clustering.internal.cluster.Spectral;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import java.util.List;
import java.util.function.Supplier;

/**
 * Accuracy and NMI as a pair of tables, with a row for each method and a column for each setting.
 */
final class ClusteringTable {
  static final String K_MEANS = "k-means on the input";
  static final String BARE_GRAPH = "spectral, bare graph";

  private final ExperimentContext context;
  private final ExperimentResult result;
  private final ResultTable accuracy;
  private final ResultTable nmi;

  ClusteringTable(ExperimentContext context, ExperimentResult result, String title) {
    this.context = context;
    this.result = result;
    this.accuracy = result.table(title + ": accuracy", "method");
    this.nmi = result.table(title + ": NMI", "method");
  }

  /** The symmetric graph of each row's nearest neighbours, with weights of 1. */
  static Graph graph(ExperimentContext context, LabeledDataset data, int neighbors) {
    return context.cached(
        Graph.class,
        () ->
            Graph.union(
                NeighborIndex.exact(data.rows(), context.execution())
                    .searchSelf(neighbors, context.execution())),
        data.name(),
        neighbors);
  }

  /** The row of a method's codes under a similarity. */
  static String row(String method, Similarity similarity) {
    return method + ", " + Require.word(similarity).replace('-', ' ');
  }

  /** Sets a row's published figures: for each column in turn, accuracy and then NMI. */
  void published(String row, List<String> columns, double... pairs) {
    for (int c = 0; c < columns.size(); c++) {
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

  /** Adds one run's scores to a cell. */
  void add(String row, String column, ClusteringMetrics scores) {
    accuracy.measured(row, column, scores.accuracy());
    nmi.measured(row, column, scores.nmi());
  }

  /** Draws some rows against what the columns vary, and gives the two charts. */
  List<ResultChart> draw(List<String> rows, String varied, List<? extends Number> values) {
    ResultChart first = result.curves(accuracy.title() + " by " + varied, varied, "accuracy");
    ResultChart second = result.curves(nmi.title() + " by " + varied, varied, "NMI");
    accuracy.draw(first, rows, values);
    nmi.draw(second, rows, values);
    return List.of(first, second);
  }

  /** One run of each method on the same rows, for one column. */
  ClusteringRun trial(String column, LabeledDataset data, int neighbors, long seed) {
    return new ClusteringRun(column, data, neighbors, seed);
  }

  /** Runs methods, and enters their scores. */
  final class ClusteringRun {
    private final String column;
    private final LabeledDataset data;
    private final int neighbors;
    private final long seed;

    private ClusteringRun(String column, LabeledDataset data, int neighbors, long seed) {
      this.column = column;
      this.data = data;
      this.neighbors = neighbors;
      this.seed = seed;
    }

    LabeledDataset data() {
      return data;
    }

    /** The two controls that use no codes. The input is given apart, as it was before scaling. */
    void controls(LabeledDataset input, int restarts) {
      kMeans(K_MEANS, input::rows, restarts, input.name());
      spectral(BARE_GRAPH, () -> graph(context, data, neighbors), neighbors);
    }

    /** Spectral clustering on Gaussian weights between so many neighbours. */
    void gaussian(String row, int among) {
      spectral(
          row, () -> ArdKernel.gaussian(data.rows(), graph(context, data, among)).graph(), among);
    }

    /** Spectral clustering on both similarities of some codes, which the key stands for. */
    void similarities(String method, Supplier<SparseMatrix> codes, Object key) {
      for (Similarity similarity : Similarity.values()) {
        spectral(
            row(method, similarity),
            () ->
                similarity.graph(codes.get(), graph(context, data, neighbors), context.execution()),
            List.of(key, similarity == Similarity.SUPPORT ? neighbors : 0));
      }
    }

    /** K-means on some rows, which the key stands for. */
    void kMeans(String row, Supplier<Matrix> rows, int restarts, Object key) {
      enter(
          row,
          () -> KMeans.cluster(rows.get(), data.classes(), restarts, seed, context.execution()),
          key);
    }

    private void spectral(String row, Supplier<Graph> graph, Object key) {
      enter(
          row, () -> Spectral.cluster(graph.get(), data.classes(), seed, context.execution()), key);
    }

    private void enter(String row, Supplier<int[]> clusters, Object key) {
      ClusteringMetrics scores =
          context.cached(
              ClusteringMetrics.class,
              () -> ClusteringMetrics.of(data.labels(), clusters.get()),
              row,
              data.name(),
              seed,
              key);
      add(row, column, scores);
    }
  }
}
