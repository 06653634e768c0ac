package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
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

  /** The cluster of each row, the clusters' means, and the squared distances that chose them. */
  public record Fit(int[] ids, DenseMatrix centres, double inertia) {}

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
            .mapToObj(restart -> trial.refine(trial.start(random), MAX_ITERATIONS))
            .min(Comparator.comparingDouble(Fit::inertia))
            .orElseThrow();
    if (size < rows.rows()) {
      best = refine(rows, best.centres(), MAX_ITERATIONS, context);
    }
    return Partitions.renumbered(best.ids());
  }

  /** At most so many of Lloyd's steps from given centres, of which there are no more than rows. */
  public static Fit refine(Matrix rows, Matrix start, int steps, ExecutionContext context) {
    return new KMeans(rows, start.rows(), context).refine(start, steps);
  }

  /** The place of each row's nearest centre. */
  public static int[] nearest(Matrix rows, Matrix centres, ExecutionContext context) {
    int[] ids = new int[rows.rows()];
    new KMeans(rows, centres.rows(), context)
        .measure(centres, (toCentres, i) -> ids[i] = Scan.smallest(toCentres, centres.rows()));
    return ids;
  }

  /**
   * Each centre is the best of a few rows drawn by their squared distance to the centres so far.
   */
  private Matrix start(SplittableRandom random) {
    int[] chosen = new int[clusters];
    double[] nearest = new double[rows.rows()];
    Arrays.fill(nearest, Float.MAX_VALUE);
    double[][] distances = new double[2 + (int) Math.log(clusters)][rows.rows()];
    for (int c = 0; c < clusters; c++) {
      int[] drawn =
          IntStream.range(0, c == 0 ? 1 : distances.length)
              .map(t -> draw(nearest, random))
              .toArray();
      measure(
          rows.select(drawn),
          (toCentres, i) -> {
            for (int t = 0; t < drawn.length; t++) {
              distances[t][i] = Math.min(nearest[i], toCentres[t]);
            }
          });
      int best =
          IntStream.range(0, drawn.length)
              .reduce(0, (a, b) -> sum(distances[b]) < sum(distances[a]) ? b : a);
      System.arraycopy(distances[best], 0, nearest, 0, nearest.length);
      chosen[c] = drawn[best];
    }
    return rows.select(chosen);
  }

  /** Only the rows that change their cluster are added to the sums, or taken from them. */
  private Fit refine(Matrix start, int steps) {
    int[] ids = new int[rows.rows()];
    int[] counted = new int[rows.rows()];
    double[][] sums = new double[clusters][rows.columns()];
    double[] distances = new double[rows.rows()];
    Fit fit = new Fit(ids, start.toDense(), Double.POSITIVE_INFINITY);
    for (int step = 0; ; step++) {
      measure(
          fit.centres,
          (toCentres, i) -> {
            ids[i] = Scan.smallest(toCentres, clusters);
            distances[i] = toCentres[ids[i]];
          });
      int[] sizes = fillEmpty(ids, distances);
      for (int i = 0; i < ids.length; i++) {
        if (step > 0 && counted[i] != ids[i]) {
          RowOps.add(rows, i, -1, sums[counted[i]]);
        }
        if (step == 0 || counted[i] != ids[i]) {
          RowOps.add(rows, i, 1, sums[ids[i]]);
        }
        counted[i] = ids[i];
      }
      double previous = fit.inertia;
      fit = new Fit(ids, RowOps.means(sums, sizes), sum(distances));
      if (step + 1 == steps || previous - fit.inertia <= TOLERANCE * fit.inertia) {
        return fit;
      }
    }
  }

  /** Gives each empty cluster the row that is furthest from its centre, and returns the sizes. */
  private int[] fillEmpty(int[] ids, double[] distances) {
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

  /** Hands over the squared distances of each row to the centres. */
  private void measure(Matrix centres, ObjIntConsumer<float[]> consumer) {
    PackedMatrix packed = PackedMatrix.transposeOf(centres);
    double[] centreNorms = RowOps.squaredNorms(centres);
    context.blocksWith(
        rows.rows(),
        BLOCK,
        () -> {
          float[][] products = Scan.rows(Math.min(BLOCK, rows.rows()), centres.rows());
          return (from, to) -> {
            packed.multiply(rows, from, to, products);
            for (int i = from; i < to; i++) {
              float[] row = products[i - from];
              for (int c = 0; c < centreNorms.length; c++) {
                float distance = (float) (squaredNorms[i] + centreNorms[c] - 2.0 * row[c]);
                row[c] = distance > 0 ? distance : 0;
              }
              consumer.accept(row, i);
            }
          };
        });
  }

  private static int draw(double[] weights, SplittableRandom random) {
    double left = random.nextDouble() * sum(weights);
    for (int i = 0; i < weights.length; i++) {
      left -= weights[i];
      if (left < 0) {
        return i;
      }
    }
    return random.nextInt(weights.length);
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }
}
