package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Chooses the sketches that make a search cheapest. Their basis comes from subspace iteration on a
 * sample (Halko, Martinsson and Tropp 2011), and their length from a trial on another. The choice
 * changes an exact search's time, never its answer.
 */
final class SketchDesign {
  private static final int[] RANKS = {16, 32, 48, 80, 128};
  private static final int FEWEST_ROWS = 1024;
  private static final int TRIAL_ROWS = 512;
  private static final int TRIAL_QUERIES = 32;
  private static final int TRIAL_NEIGHBORS = 3;

  private SketchDesign() {}

  /** Sketches for a search that scans the given share of the rows for each query. */
  static Sketcher choose(Matrix rows, double share) {
    if (rows.rows() < FEWEST_ROWS) {
      return Sketcher.whole(rows);
    }
    SplittableRandom random = new SplittableRandom(1);
    Matrix sample = draw(rows, Math.max(256, Math.min(4096, rows.rows() / 16)), random);
    Sketcher whole = Sketcher.whole(sample);
    int[] ranks = Arrays.stream(RANKS).filter(rank -> 2 * rank < rows.columns()).toArray();
    if (ranks.length == 0) {
      return whole;
    }
    DenseMatrix directions = leadingDirections(whole.centred(sample), ranks[ranks.length - 1]);
    Matrix trial = draw(rows, TRIAL_ROWS, random);
    Matrix queries = draw(rows, TRIAL_QUERIES, random);
    float[] radii = radii(bounds(whole, queries, trial));
    Sketcher best = whole;
    double scanned = share * rows.rows();
    double least = scanned * rows.columns();
    for (int rank : ranks) {
      if (scanned * rank >= least) {
        break;
      }
      Sketcher sketcher = whole.onto(directions.slice(0, rank));
      // A few survivors of the trial stay a few among all rows; most of it stays most of them.
      double growth = Math.log(rows.rows()) / Math.log(TRIAL_ROWS);
      double survivors = survivors(bounds(sketcher, queries, trial), radii);
      double measured = TRIAL_NEIGHBORS * Math.pow(survivors / TRIAL_NEIGHBORS, growth);
      // In multiply-adds of a matrix product, as timed: one distance costs far more for each
      // column.
      double cost = scanned * rank + Math.min(scanned, measured) * (16.0 * rows.columns() + 4000);
      if (cost < least) {
        least = cost;
        best = sketcher;
      }
    }
    return best;
  }

  private static Matrix draw(Matrix rows, int count, SplittableRandom random) {
    return rows.select(random.ints(count, 0, rows.rows()).toArray());
  }

  private static DenseMatrix leadingDirections(DenseMatrix centred, int rank) {
    PackedMatrix rows = PackedMatrix.of(centred);
    PackedMatrix columns = PackedMatrix.transposeOf(centred);
    DenseMatrix directions = centred.slice(0, rank);
    for (int pass = 0; pass < 2; pass++) {
      directions = rows.product(columns.product(directions));
      orthonormalize(directions.array());
    }
    return directions;
  }

  /** Gram-Schmidt, repeated until a pass removes little. A dependent row becomes zero. */
  private static void orthonormalize(float[][] rows) {
    for (int i = 0; i < rows.length; i++) {
      float[] row = rows[i];
      double left = normalize(row) > 0 ? 0 : 1;
      for (int pass = 0; pass < 3 && left < 0.7; pass++) {
        for (int j = 0; j < i; j++) {
          Kernels.addScaled(-Kernels.dot(row, rows[j], row.length), rows[j], row, row.length);
        }
        left = normalize(row);
      }
      if (left < 0.7) {
        Arrays.fill(row, 0);
      }
    }
  }

  /** Scales a row to length 1, or to zero if it has no usable length, and returns that length. */
  private static double normalize(float[] row) {
    double length = Math.sqrt(Kernels.dot(row, row, row.length));
    if (length > 1e-15 && length < 1e15) {
      Kernels.scale((float) (1 / length), row, row, row.length);
      return length;
    }
    Arrays.fill(row, 0);
    return 0;
  }

  private static float[][] bounds(Sketcher sketcher, Matrix queries, Matrix rows) {
    float[][] sketches = sketcher.sketch(queries);
    PackedMatrix packed = sketcher.pack(sketcher.sketch(rows));
    float[][] bounds = new float[sketches.length][packed.stride()];
    packed.multiply(sketches, 0, sketches.length, bounds);
    for (int i = 0; i < bounds.length; i++) {
      for (int j = 0; j < rows.rows(); j++) {
        bounds[i][j] += Sketcher.energy(sketches[i]);
      }
    }
    return bounds;
  }

  private static float[] radii(float[][] distances) {
    float[] radii = new float[distances.length];
    for (int i = 0; i < radii.length; i++) {
      for (int found = 0; found < TRIAL_NEIGHBORS; found++) {
        int nearest = 0;
        for (int j = 1; j < TRIAL_ROWS; j++) {
          nearest = distances[i][j] < distances[i][nearest] ? j : nearest;
        }
        radii[i] = distances[i][nearest];
        distances[i][nearest] = Float.POSITIVE_INFINITY;
      }
    }
    return radii;
  }

  /** How many rows a query's bounds fail to rule out, on average. */
  private static double survivors(float[][] bounds, float[] radii) {
    int count = 0;
    for (int i = 0; i < radii.length; i++) {
      for (int j = 0; j < TRIAL_ROWS; j++) {
        count += bounds[i][j] <= radii[i] ? 1 : 0;
      }
    }
    return (double) count / radii.length;
  }
}
