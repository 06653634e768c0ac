package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.SplittableRandom;

/**
 * Clusters the rows' directions, after each has moved to the mean of its neighbours a few times, as
 * in blurring mean shift. That shrinks a cluster of irregular shape towards its centre.
 */
record MeanShift(int clusters, long seed, ExecutionContext context) {
  // Tuned on Banking77.
  private static final int COMPONENTS = 128;
  private static final int NEIGHBORS = 15;
  private static final int SHIFTS = 2;

  int[] cluster(Matrix rows) {
    PcaProjection pca = PcaProjection.of(UnitLength.of(rows, context), COMPONENTS, seed, context);
    DenseMatrix points = pca.leading(COMPONENTS, 0, true, null).project(rows, context);
    int count = Math.max(1, Math.min(NEIGHBORS, rows.rows() / clusters / 2));
    int[][] nearest =
        NeighborIndex.of(points, false, context).searchSelf(count, context.quiet()).indices();
    for (int shift = 0; shift < SHIFTS; shift++) {
      float[][] sums = new float[points.rows()][points.columns()];
      for (int i = 0; i < sums.length; i++) {
        for (int j : nearest[i]) {
          Kernels.addScaled(1, points.row(j), sums[i], points.columns());
        }
      }
      points = UnitLength.of(DenseMatrix.of(sums), context).toDense();
    }
    return consensus(points);
  }

  /**
   * k-means on the clusters that each row falls in over several runs (Topchy, Jain and Punch 2003).
   * With many clusters every run misplaces a few centres, but not the same ones.
   */
  private int[] consensus(DenseMatrix points) {
    int[][] runs =
        new SplittableRandom(seed)
            .longs(KMeans.RESTARTS)
            .mapToObj(each -> KMeans.cluster(points, clusters, 1, each, context))
            .toArray(int[][]::new);
    int width = runs.length * clusters;
    SparseVector[] memberships = new SparseVector[points.rows()];
    for (int i = 0; i < memberships.length; i++) {
      float[] member = new float[width];
      for (int run = 0; run < runs.length; run++) {
        member[run * clusters + runs[run][i]] = 1;
      }
      memberships[i] = SparseVector.of(member);
    }
    return KMeans.cluster(SparseMatrix.of(memberships, width), clusters, seed, context);
  }
}
