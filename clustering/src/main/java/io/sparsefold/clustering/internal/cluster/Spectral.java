package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Spectral clustering (Ng, Jordan and Weiss 2002): k-means on the leading eigenvectors of the
 * normalised graph, with each row scaled to length 1.
 *
 * <p>Every component takes an eigenvector, however small it is. So components with under a
 * twentieth of an average cluster's rows are left out, and join the largest cluster.
 */
public final class Spectral {
  private static final int MIN_SIZE_DIVISOR = 20;

  private Spectral() {}

  /** The cluster of each row of a symmetric graph. Warns if it has more components than that. */
  public static int[] cluster(Graph graph, int clusters, long seed, ExecutionContext context) {
    int rows = graph.rows();
    Require.between("the number of clusters", clusters, 1, rows);
    int[] components = Partitions.components(graph);
    int[] sizes = Partitions.sizes(components);
    if (sizes.length > clusters) {
      context
          .listener()
          .warning(
              ("the graph falls into " + sizes.length + " components, more than the " + clusters)
                  + " clusters, so some are joined blindly: more `neighbors` would connect them");
    }
    double least = Math.max(2, (double) rows / clusters / MIN_SIZE_DIVISOR);
    int[] kept = IntStream.range(0, rows).filter(i -> sizes[components[i]] >= least).toArray();
    if (kept.length < Math.max(clusters, rows / 2)) {
      kept = IntStream.range(0, rows).toArray();
    }
    DenseMatrix vectors =
        Eigenvectors.of(normalised(graph, kept), clusters, seed, context).vectors();
    int[] found = KMeans.cluster(RowOps.unit(vectors, context), clusters, seed, context);
    int[] counts = Partitions.sizes(found);
    int[] ids = new int[rows];
    Arrays.fill(
        ids, IntStream.range(0, clusters).reduce(0, (a, b) -> counts[b] > counts[a] ? b : a));
    for (int i = 0; i < kept.length; i++) {
      ids[kept[i]] = found[i];
    }
    return Partitions.renumbered(ids);
  }

  /** D^(-1/2) W D^(-1/2) among the kept rows, which rise and are whole components. */
  static Graph normalised(Graph graph, int[] kept) {
    int[] place = new int[graph.rows()];
    double[] roots = new double[graph.rows()];
    for (int i = 0; i < kept.length; i++) {
      place[kept[i]] = i;
      roots[kept[i]] = Math.sqrt(graph.degree(kept[i]));
    }
    int[][] lists = new int[kept.length][];
    float[][] weights = new float[kept.length][];
    for (int i = 0; i < kept.length; i++) {
      int[] neighbors = graph.neighbors()[kept[i]];
      float[] given = graph.weights()[kept[i]];
      int[] edges = IntStream.range(0, given.length).filter(e -> given[e] > 0).toArray();
      lists[i] = new int[edges.length];
      weights[i] = new float[edges.length];
      for (int e = 0; e < edges.length; e++) {
        int j = neighbors[edges[e]];
        lists[i][e] = place[j];
        weights[i][e] = (float) (given[edges[e]] / roots[kept[i]] / roots[j]);
      }
    }
    return new Graph(lists, weights);
  }
}
