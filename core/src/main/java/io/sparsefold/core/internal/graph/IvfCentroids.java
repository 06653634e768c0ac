package io.sparsefold.core.internal.graph;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Points that divide the space of sketches into lists: a few steps of k-means on a sample. */
final class IvfCentroids {
  private static final int SAMPLE_PER_CENTROID = 40;
  private static final int MIN_LIST_SIZE = 320;
  private static final int STEPS = 4;
  private static final int BATCH = 32;

  private final PackedMatrix packed;

  private IvfCentroids(PackedMatrix packed) {
    this.packed = packed;
  }

  /** At least one centroid, and more as the sketches grow in number. */
  static IvfCentroids of(Sketcher sketcher, float[][] sketches, ExecutionContext context) {
    int count = (int) (sketches.length / Math.max(MIN_LIST_SIZE, Math.sqrt(sketches.length) / 2));
    float[][] points = new float[Math.max(1, count)][];
    if (count <= 1) {
      points[0] = sketcher.centroid(new float[0], 1);
      return new IvfCentroids(sketcher.pack(points));
    }
    float[][] sample =
        Arrays.stream(Shuffle.order(sketches.length, new SplittableRandom(1)))
            .limit((long) SAMPLE_PER_CENTROID * count)
            .mapToObj(row -> sketches[row])
            .toArray(float[][]::new);
    Arrays.setAll(points, list -> sketcher.centroid(sample[list], 1));
    for (int step = 0; step < STEPS; step++) {
      IvfCentroids centroids = new IvfCentroids(sketcher.pack(points));
      int[][] members = centroids.members(centroids.assignments(sample, context));
      for (int list = 0; list < count; list++) {
        float[] sum = new float[sketcher.dimensions()];
        for (int row : members[list]) {
          Kernels.addScaled(1, sample[row], sum, sum.length);
        }
        if (members[list].length > 0) {
          points[list] = sketcher.centroid(sum, members[list].length);
        }
      }
    }
    return new IvfCentroids(sketcher.pack(points));
  }

  int count() {
    return packed.columns();
  }

  /** Rows to receive {@link #score}'s results. */
  float[][] scratch(int rows) {
    float[][] scores = new float[rows][];
    Arrays.setAll(scores, i -> Scan.row(count()));
    return scores;
  }

  /** The squared distances of some sketches to every centroid, each less the sketch's energy. */
  void score(float[][] sketches, int from, int to, float[][] scores) {
    packed.multiply(sketches, from, to, scores);
  }

  /** The list of each sketch: that of its nearest centroid. */
  int[] assignments(float[][] sketches, ExecutionContext context) {
    int[] assignments = new int[sketches.length];
    context.blocksWith(
        sketches.length,
        BATCH,
        () -> {
          float[][] scores = scratch(BATCH);
          return (from, to) -> {
            score(sketches, from, to, scores);
            for (int i = from; i < to; i++) {
              assignments[i] = Scan.smallest(scores[i - from], count());
            }
          };
        });
    return assignments;
  }

  /** The rows in each list, rising. */
  int[][] members(int[] assignments) {
    int[] sizes = new int[count()];
    for (int list : assignments) {
      sizes[list]++;
    }
    int[][] members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row = assignments.length - 1; row >= 0; row--) {
      members[assignments[row]][--sizes[assignments[row]]] = row;
    }
    return members;
  }
}
