package io.sparsefold.core.internal.graph;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Points that divide the space of sketches into cells: a few steps of k-means on a sample. */
final class IvfCentroids {
  private static final int SAMPLE_PER_CENTRE = 40;
  private static final int STEPS = 4;
  private static final int BATCH = 32;

  private final PackedMatrix packed;

  private IvfCentroids(PackedMatrix packed) {
    this.packed = packed;
  }

  /** At least one centre, and more as the sketches grow in number. */
  static IvfCentroids of(Sketcher sketcher, float[][] sketches, ExecutionContext context) {
    int count = (int) (sketches.length / Math.max(320, Math.sqrt(sketches.length) / 2));
    float[][] points = new float[Math.max(1, count)][];
    if (count <= 1) {
      points[0] = sketcher.centroid(new float[0], 1);
      return new IvfCentroids(sketcher.pack(points));
    }
    float[][] sample =
        Arrays.stream(Shuffle.order(sketches.length, new SplittableRandom(1)))
            .limit((long) SAMPLE_PER_CENTRE * count)
            .mapToObj(row -> sketches[row])
            .toArray(float[][]::new);
    Arrays.setAll(points, cell -> sketcher.centroid(sample[cell], 1));
    for (int step = 0; step < STEPS; step++) {
      IvfCentroids centres = new IvfCentroids(sketcher.pack(points));
      int[][] members = centres.members(centres.homes(sample, context));
      for (int cell = 0; cell < count; cell++) {
        float[] sum = new float[sketcher.dimensions()];
        for (int row : members[cell]) {
          Kernels.addScaled(1, sample[row], sum, sum.length);
        }
        if (members[cell].length > 0) {
          points[cell] = sketcher.centroid(sum, members[cell].length);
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

  /** The squared distances of some sketches to every centre, each less the sketch's energy. */
  void score(float[][] sketches, int from, int to, float[][] scores) {
    packed.multiply(sketches, from, to, scores);
  }

  /** The cell of each sketch: that of its nearest centre. */
  int[] homes(float[][] sketches, ExecutionContext context) {
    int[] homes = new int[sketches.length];
    context.blocksWith(
        sketches.length,
        BATCH,
        () -> {
          float[][] scores = scratch(BATCH);
          return (from, to) -> {
            score(sketches, from, to, scores);
            for (int i = from; i < to; i++) {
              homes[i] = Scan.smallest(scores[i - from], count());
            }
          };
        });
    return homes;
  }

  /** The rows in each cell, rising. */
  int[][] members(int[] homes) {
    int[] sizes = new int[count()];
    for (int home : homes) {
      sizes[home]++;
    }
    int[][] members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row = homes.length - 1; row >= 0; row--) {
      members[homes[row]][--sizes[homes[row]]] = row;
    }
    return members;
  }
}
