package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.internal.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Clusters one set of prepared rows in the papers' ways, which share one neighbour search. */
public final class GraphClustering {
  /** What a table calls the rows themselves. */
  public static final String INPUT = "input";

  private final Matrix prepared;
  private final Problem.Edges edges;
  private final int clusters;
  private final long seed;
  private @Nullable Graph neighbors;

  /** The cluster of each row, and the number of components if a graph was cut. */
  public record Partition(int[] ids, @Nullable Integer components) {
    /** How well the clusters agree with the true classes. */
    public ClusteringScore score(
        String on, ClusteringAlgorithm algorithm, boolean control, int[] classes) {
      ClusteringMetrics scores = ClusteringMetrics.of(classes, ids);
      return new ClusteringScore(
          on, algorithm, scores.accuracy(), scores.nmi(), scores.ari(), components, control);
    }
  }

  /** The graph will have as many neighbours as the edges say, each of weight 1. */
  public GraphClustering(Matrix prepared, Problem.Edges edges, int clusters, long seed) {
    this.prepared = prepared;
    this.edges = edges;
    this.clusters = clusters;
    this.seed = seed;
  }

  /** Clusters the rows by their codes. */
  public Partition cluster(
      ClusteringAlgorithm algorithm, SparseMatrix codes, ExecutionContext context) {
    return switch (algorithm) {
      case AUTO -> throw new IllegalArgumentException("automatic clustering needs the raw rows");
      case KMEANS ->
          new Partition(KMeans.cluster(RowOps.unit(codes, context), clusters, seed, context), null);
      case SUPPORT -> cut(Similarity.support(codes, neighbors(context)), context);
      case INNER_PRODUCT ->
          cut(Similarity.innerProduct(codes, Similarity.PARTNERS, context), context);
      case NEIGHBORS -> cut(neighbors(context), context);
    };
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
        .map(way -> cluster(way, codes, context.quiet()).score(on, way, control, classes))
        .toList();
  }

  /** The two controls that use no codes: k-means on the input, and the bare neighbour graph. */
  public List<ClusteringScore> controls(int[] classes, ExecutionContext context) {
    ExecutionContext quiet = context.quiet();
    Partition means = new Partition(KMeans.cluster(prepared, clusters, seed, quiet), null);
    return List.of(
        means.score(INPUT, ClusteringAlgorithm.KMEANS, true, classes),
        cut(neighbors(quiet), quiet).score(INPUT, ClusteringAlgorithm.NEIGHBORS, true, classes));
  }

  private Partition cut(Graph graph, ExecutionContext context) {
    int components = Partitions.sizes(Partitions.components(graph)).length;
    return new Partition(Spectral.cluster(graph, clusters, seed, context), components);
  }

  private Graph neighbors(ExecutionContext context) {
    if (neighbors == null) {
      NeighborIndex index = NeighborIndex.of(prepared, edges.exact(), context);
      neighbors = Graph.union(index.searchSelf(edges.neighbors(), context));
    }
    return neighbors;
  }
}
