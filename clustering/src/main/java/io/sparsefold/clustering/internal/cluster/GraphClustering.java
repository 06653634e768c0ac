package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Clusters one set of prepared rows in the papers' ways, which share one neighbour search. */
public record GraphClustering(
    Matrix prepared, Lazy<Graph> neighbors, int clusters, long seed, ExecutionContext quiet) {
  /** The graph with so many neighbours of each row, or else the model's, each of weight 1. */
  public static Lazy<Graph> neighbors(
      Model model, Matrix rows, @Nullable Integer count, ExecutionContext context) {
    Problem.Edges edges = model.problem().edges();
    int each = Objects.requireNonNullElse(count, edges.neighbors());
    return new Lazy<>(
        () ->
            Graph.union(
                NeighborIndex.of(rows, edges.exactNeighbors(), context).searchSelf(each, context)));
  }

  /** Clusters the rows by their codes, in any way but the automatic one. */
  public Partition cluster(ClusteringAlgorithm way, SparseMatrix codes, ExecutionContext context) {
    return switch (way) {
      case KMEANS -> kMeans(UnitLength.of(codes, context), true);
      case SUPPORT -> spectral(way, Similarity.support(codes, neighbors.get()), context);
      case INNER_PRODUCT ->
          spectral(way, Similarity.innerProduct(codes, Similarity.PARTNERS, context), context);
      default -> spectral(way, neighbors.get(), context);
    };
  }

  /** The score of each algorithm on some codes. Components are listed, not warned of. */
  public List<ClusteringScore> scores(
      String on,
      SparseMatrix codes,
      List<ClusteringAlgorithm> ways,
      boolean control,
      int[] classes) {
    return ways.stream()
        .map(way -> cluster(way, codes, quiet).score(on, control, classes))
        .toList();
  }

  /** The two controls that use no codes: k-means on the input, and the bare neighbour graph. */
  public List<ClusteringScore> controls(int[] classes) {
    return List.of(
        kMeans(prepared, false).score("", true, classes),
        spectral(ClusteringAlgorithm.NEIGHBORS, neighbors.get(), quiet).score("", true, classes));
  }

  private Partition kMeans(Matrix rows, boolean codes) {
    int[] ids = KMeans.cluster(rows, clusters, seed, quiet);
    return new Partition(ids, ClusteringAlgorithm.KMEANS, null, codes, List.of());
  }

  private Partition spectral(ClusteringAlgorithm way, Graph graph, ExecutionContext context) {
    int components = Partitions.sizes(Partitions.components(graph)).length;
    int[] ids = Spectral.cluster(graph, clusters, seed, context);
    return new Partition(ids, way, components, way != ClusteringAlgorithm.NEIGHBORS, List.of());
  }
}
