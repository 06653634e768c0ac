package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.stream.IntStream;

/** Builds the graphs of an {@link Embedding}, and partitions each. */
record GraphPartitioner(int clusters, long seed, ExecutionContext context) {

  static final String SELF_EXPRESSION = "self-expression";

  /** A graph and its partition. */
  record Partitioned(
      String embedding, String affinity, CoarseGraph graph, int components, int[] ids) {
    double cut() {
      return cutOf(ids);
    }

    double cutOf(int[] partition) {
      return new NormalizedCut(graph, partition).value();
    }

    Partitioned with(String name, int[] partition) {
      return new Partitioned(name, affinity, graph, components, partition);
    }
  }

  Neighbors nearest(DenseMatrix rows) {
    return NeighborIndex.of(rows, false, context)
        .searchSelf(AffinityWeights.CANDIDATES, context.quiet());
  }

  /**
   * Sparse subspace clustering of whitened rows, whose nearest neighbours are the rows with the
   * largest coefficients in a least-squares code over all rows. This graph has many small pockets,
   * which agglomeration would cut off, so it is clustered spectrally. If the rank graph's partition
   * is the better one in both graphs together, that is kept.
   */
  Partitioned bySelfExpression(DenseMatrix rows, Neighbors nearest, Partitioned ranks) {
    Graph graph = AffinityWeights.byCode(rows, nearest, context);
    int[] ids = Spectral.cluster(graph, clusters, seed, context.quiet());
    int components = Partitions.sizes(Partitions.components(graph)).length;
    Partitioned spectral =
        new Partitioned(ranks.embedding, SELF_EXPRESSION, CoarseGraph.of(graph), components, ids);
    boolean better = spectral.cut() * ranks.cutOf(ids) < spectral.cutOf(ranks.ids) * ranks.cut();
    return better ? spectral : spectral.with(ranks.embedding, ranks.ids);
  }

  /** Partitions the graph of the rows' self-codes, or else of their neighbours' ranks. */
  Partitioned partition(String name, boolean byCode, DenseMatrix rows, Neighbors nearest) {
    Graph graph =
        byCode
            ? AffinityWeights.byCode(rows, nearest, context)
            : AffinityWeights.byRank(nearest, rows.rows() / clusters);
    int[] components = Partitions.components(graph);
    int count = Partitions.sizes(components).length;
    CoarseGraph level = CoarseGraph.of(graph);
    int[] ids =
        count > clusters
            ? KMeans.cluster(centres(rows, components), clusters, seed, context)
            : Agglomeration.cluster(level, clusters, context);
    return new Partitioned(name, byCode ? "self-codes" : "ranks", level, count, ids);
  }

  /** For each row, the mean of its group. */
  private static Matrix centres(DenseMatrix rows, int[] groups) {
    int[] sizes = Partitions.sizes(groups);
    double[][] sums = new double[sizes.length][rows.columns()];
    IntStream.range(0, groups.length).forEach(i -> RowOps.add(rows, i, 1, sums[groups[i]]));
    return RowOps.means(sums, sizes).select(groups);
  }
}
