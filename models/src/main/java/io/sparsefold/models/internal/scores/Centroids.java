package io.sparsefold.models.internal.scores;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A few points that stand for many rows, and the search for the nearest of them. */
public final class Centroids {
  /** A mean of fewer distinct rows would say too much about each. */
  private static final int LEAST_ROWS = 5;

  private static final int ROWS_EACH = 10;
  private static final int MOST = 64;
  private static final int SAMPLE = 2048;
  private static final int STEPS = 5;
  private static final int BLOCK = 64;

  private final DenseMatrix points;
  private final PackedMatrix transposed;
  private final double[] halfEnergies;

  Centroids(DenseMatrix points) {
    this.points = points;
    this.transposed = PackedMatrix.transposeOf(points);
    this.halfEnergies =
        IntStream.range(0, points.rows())
            .mapToDouble(c -> Kernels.squaredLength(points, c) / 2)
            .toArray();
  }

  /** A few steps of k-means on a sample. A cluster that is too small is dropped. */
  public static DenseMatrix of(Matrix all, long seed, ExecutionContext context) {
    Set<Matrix> seen = new HashSet<>();
    Matrix rows =
        all.select(
            IntStream.of(Shuffle.order(all.rows(), new SplittableRandom(seed)))
                .filter(i -> seen.add(all.slice(i, i + 1)))
                .limit(SAMPLE)
                .toArray());
    DenseMatrix points =
        rows.slice(0, Math.max(1, Math.min(MOST, rows.rows() / ROWS_EACH))).toDense();
    float[] row = new float[rows.columns()];
    for (int step = 0; step < STEPS; step++) {
      int[] nearest = new Centroids(points).nearest(rows, context);
      int[] sizes = new int[points.rows()];
      IntStream.of(nearest).forEach(c -> sizes[c]++);
      float[][] means = new float[sizes.length][row.length];
      for (int i = 0; i < nearest.length; i++) {
        rows.copyRow(i, row);
        Kernels.addScaled(1f / sizes[nearest[i]], row, means[nearest[i]], row.length);
      }
      points =
          DenseMatrix.of(means)
              .select(
                  IntStream.range(0, sizes.length)
                      .filter(c -> sizes[c] >= Math.min(LEAST_ROWS, rows.rows()))
                      .toArray());
    }
    return points;
  }

  float[] point(int centroid) {
    return points.row(centroid);
  }

  /** The place of each row's nearest centroid. */
  int[] nearest(Matrix rows, ExecutionContext context) {
    int[] nearest = new int[rows.rows()];
    context.blocks(
        nearest.length,
        BLOCK,
        (from, to) -> {
          float[][] products = new float[to - from][transposed.stride()];
          transposed.multiply(rows, from, to, products);
          for (int i = from; i < to; i++) {
            float[] own = products[i - from];
            for (int c = 1; c < halfEnergies.length; c++) {
              nearest[i] =
                  own[c] - halfEnergies[c] > own[nearest[i]] - halfEnergies[nearest[i]]
                      ? c
                      : nearest[i];
            }
          }
        });
    return nearest;
  }
}
