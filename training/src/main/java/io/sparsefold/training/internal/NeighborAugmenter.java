package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The anchor rows near each real row, from which augmented rows are drawn.
 *
 * <p>An augmented row is a real one moved along differences between its near neighbours, and along
 * one such difference from elsewhere, then given the real row's length again. Those differences
 * follow the data's own directions and scale, whatever its columns mean. No held-out row takes
 * part.
 */
final class NeighborAugmenter {
  private static final String STAGE = "finding neighbours";

  /** The rows that are searched between two reports of progress. */
  private static final int QUERIES = 16_384;

  private static final int NEAR = 32;
  private static final int DIFFERENCES = 6;
  private static final double LOCAL_SPREAD = 0.25;
  private static final double FOREIGN_SPREAD = 0.4;

  private final Matrix rows;
  private final Matrix anchors;
  private final int[] sources;
  private final int neighbors;
  private final boolean nonNegative;
  private final int[][] near;
  private final int[][] partners;

  /**
   * Searches once, for all rows.
   *
   * @param sources the rows that are not held out
   * @param edges those of the teacher's graph
   */
  NeighborAugmenter(
      Matrix rows, Matrix anchors, int[] sources, Problem.Edges edges, ExecutionContext context) {
    this.rows = rows;
    this.anchors = anchors;
    this.sources = sources;
    this.neighbors = edges.neighbors();
    this.nonNegative = edges.weights() == Weighting.INTERSECTION;
    Neighbors found = search(Math.max(NEAR, 2 * neighbors) + 1, edges.exactNeighbors(), context);
    BitSet heldOut = new BitSet();
    near = new int[rows.rows()][];
    for (int i = 0; i < near.length; i++) {
      int[] indices = found.indices()[i];
      // A row that stands in for a new one must not find itself.
      int self = found.squaredDistances()[i][0] <= 1e-10 * Kernels.squaredLength(rows, i) ? 1 : 0;
      near[i] = Arrays.copyOfRange(indices, self, indices.length);
      if (self == 1 && Arrays.binarySearch(sources, i) < 0) {
        heldOut.set(indices[0]);
      }
    }
    partners = new int[near.length][];
    Arrays.setAll(partners, i -> IntStream.of(near[i]).filter(j -> !heldOut.get(j)).toArray());
  }

  /** The rows that were drawn. */
  Matrix rows(List<Draw> draws) {
    int width = rows.columns();
    if (rows instanceof SparseMatrix sparse) {
      float[] row = new float[width];
      Function<Draw, SparseVector> drawn =
          it -> it.isReal() ? sparse.row(it.source()) : SparseVector.of(move(it, row));
      return SparseMatrix.of(draws.size(), width, i -> drawn.apply(draws.get(i)));
    }
    Function<Draw, float[]> drawn =
        it -> it.isReal() ? rows.toDense().row(it.source()) : move(it, new float[width]);
    return DenseMatrix.of(draws.size(), width, i -> drawn.apply(draws.get(i)));
  }

  /** The nearest anchors of drawn rows, looked for among those of the rows that they came from. */
  Neighbors nearest(Matrix drawn, List<Draw> draws) {
    Neighbors nearest = new Neighbors(new int[draws.size()][], new float[draws.size()][]);
    float[] row = new float[drawn.columns()];
    for (int i = 0; i < draws.size(); i++) {
      drawn.copyRow(i, row);
      double energy = Kernels.squaredLength(drawn, i);
      int[] candidates = near[draws.get(i).source()];
      int[] best = new int[Math.min(neighbors, candidates.length)];
      float[] distances = new float[best.length];
      Arrays.fill(distances, Float.POSITIVE_INFINITY);
      for (int j : candidates) {
        float distance =
            anchors instanceof SparseMatrix sparse
                ? (float)
                    Math.max(
                        0, energy + Kernels.squaredLength(anchors, j) - 2 * sparse.row(j).dot(row))
                : Kernels.squaredDistance(row, anchors.toDense().row(j), row.length);
        for (int at = best.length - 1; at >= 0 && distance < distances[at]; at--) {
          boolean last = at == 0 || distance >= distances[at - 1];
          best[at] = last ? j : best[at - 1];
          distances[at] = last ? distance : distances[at - 1];
        }
      }
      nearest.indices()[i] = best;
      nearest.squaredDistances()[i] = distances;
    }
    return nearest;
  }

  private Neighbors search(int count, boolean exact, ExecutionContext context) {
    int total = rows.rows();
    context.progress(STAGE, 0, total);
    NeighborIndex index = NeighborIndex.of(anchors, exact, context.quiet());
    Neighbors found = new Neighbors(new int[total][], new float[total][]);
    for (int from = 0; from < total; from += QUERIES) {
      int to = Math.min(total, from + QUERIES);
      Neighbors part = index.search(rows.slice(from, to), count, context.quiet());
      System.arraycopy(part.indices(), 0, found.indices(), from, to - from);
      System.arraycopy(part.squaredDistances(), 0, found.squaredDistances(), from, to - from);
      context.progress(STAGE, to, total);
    }
    return found;
  }

  private float[] move(Draw draw, float[] row) {
    int source = draw.source();
    SplittableRandom random = new SplittableRandom(draw.seed());
    rows.copyRow(source, row);
    for (int d = 0; d < DIFFERENCES; d++) {
      addDifference(partners[source], LOCAL_SPREAD, row, random);
    }
    addDifference(partners[sources[random.nextInt(sources.length)]], FOREIGN_SPREAD, row, random);
    for (int j = 0; nonNegative && j < row.length; j++) {
      row[j] = Math.max(0, row[j]); // Intersections have no negative values.
    }
    float energy = Kernels.dot(row, row, row.length);
    if (energy > 0) {
      Kernels.scale(
          (float) Math.sqrt(Kernels.squaredLength(rows, source) / energy), row, row, row.length);
    }
    return row;
  }

  private void addDifference(int[] among, double spread, float[] row, SplittableRandom random) {
    if (among.length > 0) {
      float gain = (float) (spread * random.nextGaussian());
      add(gain, among[random.nextInt(among.length)], row);
      add(-gain, among[random.nextInt(among.length)], row);
    }
  }

  private void add(float gain, int anchor, float[] row) {
    if (anchors instanceof SparseMatrix sparse) {
      SparseVector other = sparse.row(anchor);
      for (int i = 0; i < other.nonzeros(); i++) {
        row[other.indices()[i]] += gain * other.values()[i];
      }
    } else {
      Kernels.addScaled(gain, anchors.toDense().row(anchor), row, row.length);
    }
  }
}
