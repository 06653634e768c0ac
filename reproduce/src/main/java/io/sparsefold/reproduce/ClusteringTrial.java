package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.ArdKernel;
import io.sparsefold.clustering.internal.cluster.ClusteringMetrics;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.clustering.internal.cluster.Spectral;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.models.internal.preprocessing.UnitLength;

/** Clusters the same rows in several ways, for one column of the tables of accuracy and NMI. */
record ClusteringTrial(
    ExperimentContext run,
    String table,
    String column,
    LabeledDataset data,
    int neighbors,
    int restarts) {
  /** The two controls that use no codes. The input is given apart, as it was before scaling. */
  void controls(LabeledDataset input) {
    run.progress(column);
    enter(
        "k-means on the input",
        run.cached(int[].class, () -> kMeans(input.rows()), input.name(), restarts, run.seed()));
    spectral("spectral, bare graph", data.graph(neighbors, run));
  }

  /** Spectral clustering on Gaussian weights between so many neighbours. */
  void gaussian(String row, int among) {
    spectral(row, ArdKernel.gaussian(data.rows(), data.graph(among, run)).graph());
  }

  /** Spectral clustering on both similarities of some codes. */
  void similarities(String method, SparseMatrix codes) {
    spectral(method + ", support", Similarity.support(codes, data.graph(neighbors, run)));
    spectral(
        method + ", inner product",
        Similarity.innerProduct(codes, Similarity.PARTNERS, run.execution()));
  }

  /** k-means on codes, which are first scaled to length 1. */
  void byCodes(String row, Matrix codes) {
    enter(row, kMeans(UnitLength.of(codes, run.execution())));
  }

  private int[] kMeans(Matrix rows) {
    return KMeans.cluster(rows, data.classes(), restarts, run.seed(), run.execution());
  }

  private void spectral(String row, Graph graph) {
    enter(row, Spectral.cluster(graph, data.classes(), run.seed(), run.execution()));
  }

  private void enter(String row, int[] clusters) {
    ClusteringMetrics scores = ClusteringMetrics.of(data.labels(), clusters);
    run.table(table + ": accuracy").add(row, column, scores.accuracy());
    run.table(table + ": NMI").add(row, column, scores.nmi());
  }
}
