package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii 2007). Of several
 * restarts, the one with the least sum of squared distances wins. With many rows, the restarts
 * compete on a sample, and the winner is refined on all.
 */
public final class KMeans {
  /** The usual number of restarts. */
  public static final int RESTARTS = 10;

  private static final int SAMPLE = 12_000;
  private static final int MAX_ITERATIONS = 300;
  private static final double TOLERANCE = 1e-6;
  private static final int BLOCK = 96;

  private final Matrix rows;
  private final int clusters;
  private final ExecutionContext context;
  private final double[] squaredNorms;

  private record Fit(int[] ids, DenseMatrix centres, double inertia) {}

  private KMeans(Matrix rows, int clusters, ExecutionContext context) {
    this.rows = rows;
    this.clusters = clusters;
    this.context = context;
    this.squaredNorms = RowOps.squaredNorms(rows);
  }

  /** The cluster of each row, after the usual number of restarts. */
  public static int[] cluster(Matrix rows, int clusters, long seed, ExecutionContext context) {
    return cluster(rows, clusters, RESTARTS, seed, context);
  }

  /** The cluster of each row. Clusters are numbered from 0 in order of appearance. */
  public static int[] cluster(
      Matrix rows, int clusters, int restarts, long seed, ExecutionContext context) {
    Require.between("the number of clusters", clusters, 1, rows.rows());
    Require.atLeast("restarts", restarts, 1);
    SplittableRandom random = new SplittableRandom(seed);
    int size = (int) Math.min(rows.rows(), Math.max(SAMPLE, 100L * clusters));
    Matrix sample = rows.select(Shuffle.sample(rows.rows(), size, random));
    KMeans trial = new KMeans(sample, clusters, context);
    Fit best =
        IntStream.range(0, restarts)
            .mapToObj(restart -> trial.refine(trial.start(random)))
            .min(Comparator.comparingDouble(Fit::inertia))
            .orElseThrow();
    if (size < rows.rows()) {
      best = new KMeans(rows, clusters, context).refine(best.centres());
    }
    return Partitions.renumbered(best.ids());
  }

  /**
   * Each centre is the best of a few rows drawn by their squared distance to the centres so far.
   */
  private DenseMatrix start(SplittableRandom random) {
    int[] chosen = new int[clusters];
    double[] nearest = new double[rows.rows()];
    Arrays.fill(nearest, Float.MAX_VALUE);
    int tries = 2 + (int) Math.log(clusters);
    float[][] distances = new float[tries][rows.rows()];
    for (int c = 0; c < clusters; c++) {
      int[] drawn =
          IntStream.range(0, c == 0 ? 1 : tries).map(t -> draw(nearest, random)).toArray();
      measure(
          rows.select(drawn),
          (i, toCentres) -> {
            for (int t = 0; t < drawn.length; t++) {
              distances[t][i] = (float) Math.min(nearest[i], toCentres[t]);
            }
          });
      int best = 0;
      for (int t = 1; t < drawn.length; t++) {
        best = sum(distances[t]) < sum(distances[best]) ? t : best;
      }
      float[] kept = distances[best];
      Arrays.setAll(nearest, i -> kept[i]);
      chosen[c] = drawn[best];
    }
    return rows.select(chosen).toDense();
  }

  private Fit refine(DenseMatrix start) {
    int[] ids = new int[rows.rows()];
    int[] counted = new int[rows.rows()];
    Arrays.fill(counted, -1);
    double[][] sums = new double[clusters][rows.columns()];
    float[] distances = new float[rows.rows()];
    DenseMatrix centres = start;
    double previous = Double.POSITIVE_INFINITY;
    for (int iteration = 1; ; iteration++) {
      measure(
          centres,
          (i, toCentres) -> {
            int best = 0;
            for (int c = 1; c < clusters; c++) {
              best = toCentres[c] < toCentres[best] ? c : best;
            }
            ids[i] = best;
            distances[i] = toCentres[best];
          });
      int[] sizes = fillEmpty(ids, distances);
      double inertia = sum(distances);
      if (iteration == MAX_ITERATIONS || previous - inertia <= TOLERANCE * inertia) {
        return new Fit(ids, centres, inertia);
      }
      previous = inertia;
      for (int i = 0; i < ids.length; i++) {
        if (counted[i] != ids[i]) {
          if (counted[i] >= 0) {
            RowOps.add(rows, i, -1, sums[counted[i]]);
          }
          RowOps.add(rows, i, 1, sums[ids[i]]);
          counted[i] = ids[i];
        }
      }
      centres = RowOps.means(sums, sizes);
    }
  }

  /** Gives each empty cluster the row that is furthest from its centre, and returns the sizes. */
  private int[] fillEmpty(int[] ids, float[] distances) {
    int[] sizes = Arrays.copyOf(Partitions.sizes(ids), clusters);
    for (int c = 0; c < clusters; c++) {
      if (sizes[c] == 0) {
        int furthest =
            IntStream.range(0, ids.length)
                .filter(i -> sizes[ids[i]] > 1)
                .reduce((a, b) -> distances[b] > distances[a] ? b : a)
                .orElseThrow();
        sizes[ids[furthest]]--;
        sizes[c]++;
        ids[furthest] = c;
        distances[furthest] = 0;
      }
    }
    return sizes;
  }

  private interface DistanceConsumer {
    void accept(int row, float[] squaredDistances);
  }

  private void measure(Matrix centres, DistanceConsumer consumer) {
    PackedMatrix packed = PackedMatrix.transposeOf(centres);
    double[] centreNorms = RowOps.squaredNorms(centres);
    context.blocksWith(
        rows.rows(),
        BLOCK,
        () -> {
          float[][] products = new float[BLOCK][packed.stride()];
          return (from, to) -> {
            packed.multiply(rows, from, to, products);
            for (int i = from; i < to; i++) {
              float[] row = products[i - from];
              for (int c = 0; c < centreNorms.length; c++) {
                float distance = (float) (squaredNorms[i] + centreNorms[c] - 2.0 * row[c]);
                row[c] = distance > 0 ? distance : 0;
              }
              consumer.accept(i, row);
            }
          };
        });
  }

  private static int draw(double[] weights, SplittableRandom random) {
    double left = random.nextDouble() * Arrays.stream(weights).sum();
    for (int i = 0; i < weights.length; i++) {
      left -= weights[i];
      if (left < 0) {
        return i;
      }
    }
    return random.nextInt(weights.length);
  }

  private static double sum(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum;
  }
}
