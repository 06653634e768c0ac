package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Clusters one set of prepared rows in the papers' ways, which share one neighbour search. */
public final class GraphClustering {

  private final Matrix prepared;
  private final int count;
  private final boolean exact;
  private final int clusters;
  private final long seed;
  private @Nullable Graph neighbors;

  /** The graph will have so many neighbours of each row, each of weight 1. */
  public GraphClustering(Matrix prepared, int count, boolean exact, int clusters, long seed) {
    this.prepared = prepared;
    this.count = count;
    this.exact = exact;
    this.clusters = clusters;
    this.seed = seed;
  }

  /** Clusters the rows by their codes, in any way but the automatic one. */
  public Partition cluster(
      ClusteringAlgorithm algorithm, SparseMatrix codes, ExecutionContext context) {
    if (algorithm == ClusteringAlgorithm.KMEANS) {
      return kMeans(UnitLength.of(codes, context), true, context);
    }
    Graph graph =
        switch (algorithm) {
          case SUPPORT -> Similarity.support(codes, neighbors(context));
          case INNER_PRODUCT -> Similarity.innerProduct(codes, Similarity.PARTNERS, context);
          default -> neighbors(context);
        };
    int components = Partitions.sizes(Partitions.components(graph)).length;
    return new Partition(
        Spectral.cluster(graph, clusters, seed, context),
        algorithm,
        components,
        algorithm != ClusteringAlgorithm.NEIGHBORS,
        List.of());
  }

  /** The score of each algorithm on some codes. Components are listed, not warned of. */
  public List<ClusteringScore> scores(
      String on,
      SparseMatrix codes,
      List<ClusteringAlgorithm> algorithms,
      boolean control,
      int[] classes,
      ExecutionContext context) {
    return algorithms.stream()
        .map(way -> cluster(way, codes, context.quiet()).score(on, control, classes))
        .toList();
  }

  /** The two controls that use no codes: k-means on the input, and the bare neighbour graph. */
  public List<ClusteringScore> controls(int[] classes, ExecutionContext context) {
    SparseMatrix none = prepared.slice(0, 0).toSparse();
    return Stream.of(
            kMeans(prepared, false, context),
            cluster(ClusteringAlgorithm.NEIGHBORS, none, context.quiet()))
        .map(one -> one.score(Partition.INPUT, true, classes))
        .toList();
  }

  private Partition kMeans(Matrix rows, boolean codes, ExecutionContext context) {
    return new Partition(
        KMeans.cluster(rows, clusters, seed, context),
        ClusteringAlgorithm.KMEANS,
        null,
        codes,
        List.of());
  }

  private Graph neighbors(ExecutionContext context) {
    if (neighbors == null) {
      neighbors =
          Graph.union(NeighborIndex.of(prepared, exact, context).searchSelf(count, context));
    }
    return neighbors;
  }
}
