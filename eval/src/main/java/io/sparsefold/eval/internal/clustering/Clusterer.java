package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.internal.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Clusters one set of prepared rows in the papers' ways, which share one neighbour search. */
public final class Clusterer {
  /** What a table calls the rows themselves. */
  public static final String INPUT = "input";

  private final Matrix prepared;
  private final Problem.Edges edges;
  private final int clusters;
  private final long seed;
  private @Nullable Graph neighbors;

  /** The cluster of each row, and the number of components if a graph was cut. */
  public record Found(int[] ids, @Nullable Integer components) {
    /** A line of a table, given the true classes. */
    public Line line(String on, Algorithm algorithm, boolean control, int[] classes) {
      Scores scores = Scores.of(classes, ids);
      return new Line(
          on, algorithm, scores.accuracy(), scores.nmi(), scores.ari(), components, control);
    }
  }

  /**
   * A line of a clustering table. Its names are those of the JSON.
   *
   * @param on what was clustered: the input, or whose codes
   */
  public record Line(
      String on,
      Algorithm algorithm,
      double accuracy,
      double nmi,
      double ari,
      @Nullable Integer components,
      boolean control) {}

  /** The graph will have as many neighbours as the edges say, each of weight 1. */
  public Clusterer(Matrix prepared, Problem.Edges edges, int clusters, long seed) {
    this.prepared = prepared;
    this.edges = edges;
    this.clusters = clusters;
    this.seed = seed;
  }

  /** Clusters the rows by their codes. */
  public Found cluster(Algorithm algorithm, SparseMatrix codes, Run run) {
    return switch (algorithm) {
      case AUTO -> throw new IllegalArgumentException("the recipe needs the raw rows");
      case KMEANS -> new Found(KMeans.cluster(Rows.unit(codes, run), clusters, seed, run), null);
      case SUPPORT -> cut(Similarity.support(codes, neighbors(run)), run);
      case INNER_PRODUCT -> cut(Similarity.innerProduct(codes, Similarity.PARTNERS, run), run);
      case NEIGHBORS -> cut(neighbors(run), run);
    };
  }

  /**
   * A table's lines for some codes, one for each algorithm. Components are listed, not warned of.
   */
  public List<Line> lines(
      String on,
      SparseMatrix codes,
      List<Algorithm> algorithms,
      boolean control,
      int[] classes,
      Run run) {
    return algorithms.stream()
        .map(way -> cluster(way, codes, run.quiet()).line(on, way, control, classes))
        .toList();
  }

  /** The two controls that use no codes: k-means on the input, and the bare neighbour graph. */
  public List<Line> controls(int[] classes, Run run) {
    Run quiet = run.quiet();
    Found means = new Found(KMeans.cluster(prepared, clusters, seed, quiet), null);
    return List.of(
        means.line(INPUT, Algorithm.KMEANS, true, classes),
        cut(neighbors(quiet), quiet).line(INPUT, Algorithm.NEIGHBORS, true, classes));
  }

  private Found cut(Graph graph, Run run) {
    int components = Partitions.sizes(Partitions.components(graph)).length;
    return new Found(Spectral.cluster(graph, clusters, seed, run), components);
  }

  private Graph neighbors(Run run) {
    if (neighbors == null) {
      NeighborIndex index = NeighborIndex.of(prepared, edges.exact(), run);
      neighbors = Graph.union(index.searchSelf(edges.neighbors(), run));
    }
    return neighbors;
  }
}
