package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Chooses the sketches that make a search cheapest. Their basis comes from subspace iteration on a
 * sample, and their length from a trial on another. The choice changes an exact search's time,
 * never its answer.
 */
final class SketchDesign {
  private static final int[] RANKS = {16, 32, 48, 80, 128};
  private static final int MIN_ROWS = 1024;
  private static final int MIN_SAMPLE = 256;
  private static final int MAX_SAMPLE = 4096;
  private static final int ROWS_PER_SAMPLE = 16;
  private static final int PASSES = 2;
  private static final int TRIAL_ROWS = 512;
  private static final int TRIAL_QUERIES = 32;
  private static final int TRIAL_NEIGHBORS = 3;

  // The time of one exact distance, in multiply-adds of a matrix product, as timed.
  private static final double DISTANCE_COST_PER_COLUMN = 16;
  private static final double DISTANCE_COST = 4000;

  private SketchDesign() {}

  /** Sketches for a search that scans the given share of the rows for each query. */
  static Sketcher choose(Matrix rows, double share) {
    if (rows.rows() < MIN_ROWS) {
      return Sketcher.whole(rows);
    }
    SplittableRandom random = new SplittableRandom(1);
    int size = Math.max(MIN_SAMPLE, Math.min(MAX_SAMPLE, rows.rows() / ROWS_PER_SAMPLE));
    Matrix sample = draw(rows, size, random);
    Sketcher whole = Sketcher.whole(sample);
    int[] ranks = Arrays.stream(RANKS).filter(rank -> 2 * rank < rows.columns()).toArray();
    if (ranks.length == 0) {
      return whole;
    }
    DenseMatrix directions = leadingDirections(whole.centred(sample), ranks[ranks.length - 1]);
    Matrix trial = draw(rows, TRIAL_ROWS, random);
    Matrix queries = draw(rows, TRIAL_QUERIES, random);
    double[] radii =
        Stream.of(bounds(whole, queries, trial))
            .mapToDouble(row -> Scan.lastOfSmallest(row, TRIAL_ROWS, new float[TRIAL_NEIGHBORS]))
            .toArray();
    Sketcher best = whole;
    double scanned = share * rows.rows();
    double minCost = scanned * rows.columns();
    for (int rank : ranks) {
      if (scanned * rank >= minCost) {
        break;
      }
      Sketcher sketcher = whole.onto(directions.slice(0, rank));
      // A few candidates of the trial stay a few among all rows; most of it stays most of them.
      double growth = Math.log(rows.rows()) / Math.log(TRIAL_ROWS);
      double candidates = candidates(bounds(sketcher, queries, trial), radii);
      double measured = TRIAL_NEIGHBORS * Math.pow(candidates / TRIAL_NEIGHBORS, growth);
      double distanceCost = DISTANCE_COST_PER_COLUMN * rows.columns() + DISTANCE_COST;
      double cost = scanned * rank + Math.min(scanned, measured) * distanceCost;
      if (cost < minCost) {
        minCost = cost;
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
    UnaryOperator<DenseMatrix> scatter = basis -> rows.product(columns.product(basis));
    return Subspace.iterate(centred.slice(0, rank), PASSES, scatter, null, ExecutionContext.SERIAL);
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

  /** How many rows a query's bounds fail to rule out, on average. */
  private static double candidates(float[][] bounds, double[] radii) {
    int count = 0;
    for (int i = 0; i < radii.length; i++) {
      for (int j = 0; j < TRIAL_ROWS; j++) {
        count += bounds[i][j] <= radii[i] ? 1 : 0;
      }
    }
    return (double) count / radii.length;
  }
}
