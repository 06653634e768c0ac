package io.sparsefold.models.internal.scores;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A few points that stand for many rows. */
public final class Centroids {
  /** A mean of fewer distinct rows would say too much about each. */
  private static final int LEAST_ROWS = 5;

  private static final int ROWS_EACH = 10;
  private static final int MOST = 256;
  private static final int SAMPLE = 8192;
  private static final int STEPS = 5;

  private Centroids() {}

  /** A few steps of k-means on a sample. A cluster that is too small is dropped. */
  public static DenseMatrix of(Matrix all, long seed, ExecutionContext context) {
    IntStream order = IntStream.of(Shuffle.order(all.rows(), new SplittableRandom(seed)));
    Matrix rows = all.select(RowOps.distinct(all, order).limit(SAMPLE).toArray());
    DenseMatrix points =
        rows.slice(0, Math.max(1, Math.min(MOST, rows.rows() / ROWS_EACH))).toDense();

    for (int step = 0; step < STEPS; step++) {
      KMeans.Fit fit = KMeans.refine(rows, points, 1, context);
      int[] sizes = Partitions.sizes(fit.ids());
      int least = Math.min(LEAST_ROWS, rows.rows());
      points =
          fit.centres()
              .select(IntStream.range(0, sizes.length).filter(c -> sizes[c] >= least).toArray());
    }
    return points;
  }
}
