package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.internal.preprocessing.UnitLength;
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
      context.warning(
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
    int[] found = KMeans.cluster(UnitLength.of(vectors, context), clusters, seed, context);
    int[] counts = Partitions.sizes(found);
    int[] ids = new int[rows];
    Arrays.fill(
        ids, IntStream.range(0, clusters).reduce(0, (a, b) -> counts[b] > counts[a] ? b : a));
    for (int i = 0; i < kept.length; i++) {
      ids[kept[i]] = found[i];
    }
    return Partitions.renumbered(ids);
  }

  /** D^(-1/2) W D^(-1/2) among the kept rows, which are whole components. */
  static Graph normalised(Graph graph, int[] kept) {
    double[] roots =
        IntStream.range(0, graph.rows()).mapToDouble(i -> Math.sqrt(graph.degree(i))).toArray();
    float[][] weights =
        graph.scaled((i, j) -> roots[i] * roots[j] > 0 ? 1 / roots[i] / roots[j] : 0).weights();
    int[] place = new int[graph.rows()]; // An edge to any other row has no weight.
    IntStream.range(0, kept.length).forEach(i -> place[kept[i]] = i);
    return new Graph(
        IntStream.of(kept)
            .mapToObj(i -> IntStream.of(graph.neighbors()[i]).map(j -> place[j]).toArray())
            .toArray(int[][]::new),
        IntStream.of(kept).mapToObj(i -> weights[i]).toArray(float[][]::new));
  }
}
