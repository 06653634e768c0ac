package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import java.util.stream.IntStream;

/** Builds the graphs of an {@link Embedding}, and partitions each. */
record GraphPartitioner(int clusters, long seed, ExecutionContext context) {
  static final String RANKS = "ranks";
  static final String SELF_CODES = "self-codes";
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

  Partitioned byRank(String name, DenseMatrix rows, Neighbors nearest) {
    return partition(name, RANKS, rows, AffinityWeights.byRank(nearest, rows.rows() / clusters));
  }

  Partitioned byCode(String name, DenseMatrix rows, Neighbors nearest) {
    return partition(name, SELF_CODES, rows, AffinityWeights.byCode(rows, nearest, context));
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

  private Partitioned partition(String name, String affinity, DenseMatrix rows, Graph graph) {
    int[] components = Partitions.components(graph);
    int count = Partitions.sizes(components).length;
    CoarseGraph level = CoarseGraph.of(graph);
    int[] ids =
        count > clusters
            ? KMeans.cluster(centres(rows, components), clusters, seed, context)
            : Agglomeration.cluster(level, clusters, context);
    return new Partitioned(name, affinity, level, count, ids);
  }

  /** For each row, the mean of its group. */
  private static Matrix centres(DenseMatrix rows, int[] groups) {
    int[] sizes = Partitions.sizes(groups);
    double[][] sums = new double[sizes.length][rows.columns()];
    IntStream.range(0, groups.length).forEach(i -> RowOps.add(rows, i, 1, sums[groups[i]]));
    return RowOps.means(sums, sizes).select(groups);
  }
}
