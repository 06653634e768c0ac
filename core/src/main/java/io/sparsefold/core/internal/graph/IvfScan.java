package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex.Queries;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;

/**
 * One thread's search of an inverted file. Each query starts in its nearest list, which brings its
 * k-th distance close to the final one. In the other lists, lower bounds then leave few rows to be
 * measured.
 *
 * <p>A list is probed if its centroid is further than the nearest by at most {@code probeRadius}
 * times that k-th distance.
 */
final class IvfScan {
  /** The probe radius that finds the true neighbours. */
  static final double EXACT = Double.POSITIVE_INFINITY;

  /** Queries that share a pass over the lists. */
  private static final int BLOCK = 256;

  /** Queries in one product, few enough for their bounds to stay in the first cache. */
  private static final int GROUP = 16;

  private final IvfIndex index;
  private final Queries queries;
  private final double probeRadius;
  private final float[][] scores;
  private final float[][] bounds;
  private final float[][] groupSketches;
  private final QueryState[] group;
  private final float[] smallestBounds;
  private final float[] unpacked;
  private int queued;

  private IvfScan(IvfIndex index, Queries queries, double probeRadius) {
    this.index = index;
    this.queries = queries;
    this.probeRadius = probeRadius;
    this.scores = Scan.rows(Math.min(BLOCK, queries.rows().rows()), index.members.length);
    this.group = new QueryState[Math.min(GROUP, queries.rows().rows())];
    this.groupSketches = new float[group.length][];
    int largest = 0;
    for (int[] members : index.members) {
      largest = Math.max(largest, members.length);
    }
    this.bounds = Scan.rows(group.length, largest);
    this.smallestBounds = new float[queries.k() + 2];
    this.unpacked =
        new float[index.reference instanceof DenseMatrix ? 0 : index.reference.columns()];
  }

  /** Answers the queries. */
  static Neighbors search(
      IvfIndex index, Queries queries, double probeRadius, ExecutionContext context) {
    int[] order = index.order(queries, context);
    Neighbors found = Neighbors.allocate(order.length, queries.k());
    context.blocksWith(
        queries.k() == 0 ? 0 : order.length,
        BLOCK,
        () -> {
          IvfScan scan = new IvfScan(index, queries, probeRadius);
          return (from, to) -> scan.answer(Arrays.copyOfRange(order, from, to), found);
        });
    return found;
  }

  private void answer(int[] chosen, Neighbors found) {
    Matrix rows = queries.rows().select(chosen);
    DenseMatrix dense = rows.toDense();
    float[][] sketches = index.sketcher.sketch(dense);
    index.centroids.multiply(sketches, 0, sketches.length, scores);
    QueryState[] states = new QueryState[chosen.length];
    for (int i = 0; i < states.length; i++) {
      states[i] = new QueryState(dense.row(i), sketches[i], scores[i], queries.self(chosen[i]));
    }
    QueryState[] byList = states.clone();
    Arrays.sort(byList, (a, b) -> Integer.compare(a.nearestList, b.nearestList));
    for (int i = 0; i < byList.length; i++) {
      enqueue(byList[i], byList[i].nearestList);
      if (i + 1 == byList.length || byList[i + 1].nearestList != byList[i].nearestList) {
        visit(byList[i].nearestList);
      }
    }
    for (int list = 0; list < index.members.length; list++) {
      for (QueryState query : byList) {
        if (query.scores[list] <= query.maxListScore && list != query.nearestList) {
          enqueue(query, list);
        }
      }
      visit(list);
    }
    for (int i = 0; i < states.length; i++) {
      states[i].nearest.finish(found, chosen[i]);
    }
  }

  private void enqueue(QueryState query, int list) {
    groupSketches[queued] = query.sketch;
    group[queued++] = query;
    if (queued == group.length) {
      visit(list);
    }
  }

  private void visit(int list) {
    if (queued > 0 && index.members[list].length > 0) {
      index.sketches[list].multiply(groupSketches, 0, queued, bounds);
      for (int i = 0; i < queued; i++) {
        group[i].scan(bounds[i], index.members[list]);
      }
    }
    queued = 0;
  }

  private float[] referenceRow(int row) {
    if (index.reference instanceof DenseMatrix dense) {
      return dense.row(row);
    }
    index.reference.copyRow(row, unpacked);
    return unpacked;
  }

  /** The search for one query. */
  private final class QueryState {
    final float[] row;
    final float[] sketch;
    final float[] scores;
    final int self;
    final int nearestList;
    final TopK nearest;

    /**
     * The largest bound of a row, and the largest score of a list, that can still hold a neighbour.
     */
    float cutoff = Float.POSITIVE_INFINITY;

    float maxListScore = Float.POSITIVE_INFINITY;

    QueryState(float[] row, float[] sketch, float[] scores, int self) {
      this.row = row;
      this.sketch = sketch;
      this.scores = scores;
      this.self = self;
      this.nearestList = Scan.smallest(scores, index.members.length);
      this.nearest =
          new TopK(
              queries.k(),
              0x1p-23 * (row.length + 16),
              other -> NeighborIndex.squaredDistance(row, referenceRow(other)));
    }

    void scan(float[] bounds, int[] members) {
      if (cutoff == Float.POSITIVE_INFINITY) {
        scan(bounds, members, Scan.lastOfSmallest(bounds, members.length, smallestBounds));
      }
      scan(bounds, members, Float.POSITIVE_INFINITY);
    }

    /** Measures the rows whose bounds are within both limits, and marks them as done. */
    private void scan(float[] bounds, int[] members, float maxBound) {
      for (int at = 0; ; at++) {
        at = Scan.firstAtMost(bounds, at, members.length, cutoff < maxBound ? cutoff : maxBound);
        if (at >= members.length || nearest.excludes(members[at])) {
          return;
        }
        if (members[at] != self) {
          measure(members[at]);
        }
        bounds[at] = Float.NaN;
      }
    }

    private void measure(int other) {
      float estimate = Kernels.squaredDistance(row, referenceRow(other), row.length);
      double before = nearest.limit();
      if (estimate > 1e-25f && estimate < Float.MAX_VALUE) {
        nearest.offer(other, estimate);
      } else {
        nearest.offer(other);
      }
      if (nearest.limit() < before) {
        tighten();
      }
    }

    private void tighten() {
      double scale = index.sketcher.scale();
      double limit = scale * scale * nearest.limit();
      double energy = Sketcher.energy(sketch);
      cutoff = Math.nextUp((float) (limit - energy));
      if (probeRadius < EXACT) {
        double furthest =
            Math.sqrt(Math.max(0, scores[nearestList] + energy)) + probeRadius * Math.sqrt(limit);
        maxListScore = Math.nextUp((float) (furthest * furthest - energy));
      }
    }
  }
}
