package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;

/**
 * One thread's search of the cells. Each query starts in its own cell, which brings its k-th
 * distance close to the final one. In the other cells, bounds then leave few rows to be measured.
 *
 * <p>A cell is visited if its centre is further than the query's own by at most {@code reach} times
 * that k-th distance.
 */
final class IvfScan {
  /** The reach that finds the true neighbours. */
  static final double EXACT = Double.POSITIVE_INFINITY;

  /** Queries that share a pass over the cells. */
  private static final int BLOCK = 256;

  /** Queries in one product, few enough for their bounds to stay in the first cache. */
  private static final int GROUP = 16;

  private final IvfLists cells;
  private final Queries queries;
  private final double reach;
  private final float[][] scores;
  private final float[][] bounds;
  private final float[][] groupSketches;
  private final Probe[] group;
  private final float[] likeliest;
  private final float[] unpacked;
  private int waiting;

  private IvfScan(IvfLists cells, Queries queries, double reach) {
    this.cells = cells;
    this.queries = queries;
    this.reach = reach;
    this.scores = cells.centres().scratch(Math.min(BLOCK, queries.count()));
    this.group = new Probe[Math.min(GROUP, queries.count())];
    this.groupSketches = new float[group.length][];
    int largest = 0;
    for (int[] members : cells.members()) {
      largest = Math.max(largest, members.length);
    }
    this.bounds = new float[group.length][];
    for (int i = 0; i < bounds.length; i++) {
      bounds[i] = Scan.row(largest);
    }
    this.likeliest = new float[queries.k() + 2];
    this.unpacked =
        new float[cells.reference() instanceof DenseMatrix ? 0 : cells.reference().columns()];
  }

  /** Answers the queries. */
  static Neighbors search(IvfLists cells, Queries queries, double reach, ExecutionContext context) {
    int[] order = cells.order(queries, context);
    Neighbors found = queries.blank();
    context.blocksWith(
        queries.k() == 0 ? 0 : order.length,
        BLOCK,
        () -> {
          IvfScan scan = new IvfScan(cells, queries, reach);
          return (from, to) -> scan.answer(Arrays.copyOfRange(order, from, to), found);
        });
    return found;
  }

  private void answer(int[] chosen, Neighbors found) {
    Matrix rows = queries.rows().select(chosen);
    DenseMatrix dense = rows.toDense();
    float[][] sketches = cells.sketcher().sketch(dense);
    cells.centres().score(sketches, 0, sketches.length, scores);
    Probe[] probes = new Probe[chosen.length];
    for (int i = 0; i < probes.length; i++) {
      probes[i] = new Probe(dense.row(i), sketches[i], scores[i], queries.own()[chosen[i]]);
    }
    Probe[] byHome = probes.clone();
    Arrays.sort(byHome, (a, b) -> Integer.compare(a.home, b.home));
    for (int i = 0; i < byHome.length; i++) {
      enqueue(byHome[i], byHome[i].home);
      if (i + 1 == byHome.length || byHome[i + 1].home != byHome[i].home) {
        visit(byHome[i].home);
      }
    }
    for (int cell = 0; cell < cells.members().length; cell++) {
      for (Probe probe : byHome) {
        if (probe.scores[cell] <= probe.horizon && cell != probe.home) {
          enqueue(probe, cell);
        }
      }
      visit(cell);
    }
    for (int i = 0; i < probes.length; i++) {
      probes[i].nearest.finish(found, chosen[i]);
    }
  }

  private void enqueue(Probe probe, int cell) {
    groupSketches[waiting] = probe.sketch;
    group[waiting++] = probe;
    if (waiting == group.length) {
      visit(cell);
    }
  }

  private void visit(int cell) {
    if (waiting > 0 && cells.members()[cell].length > 0) {
      cells.sketches()[cell].multiply(groupSketches, 0, waiting, bounds);
      for (int i = 0; i < waiting; i++) {
        group[i].scan(bounds[i], cells.members()[cell]);
      }
    }
    waiting = 0;
  }

  private float[] referenceRow(int row) {
    if (cells.reference() instanceof DenseMatrix dense) {
      return dense.row(row);
    }
    cells.reference().copyRow(row, unpacked);
    return unpacked;
  }

  /** One query under way. */
  private final class Probe {
    final float[] row;
    final float[] sketch;
    final float[] scores;
    final int own;
    final int home;
    final TopK nearest;

    /** The largest bound of a row, and the largest score of a cell, that are worth a look. */
    float cutoff = Float.POSITIVE_INFINITY;

    float horizon = Float.POSITIVE_INFINITY;

    Probe(float[] row, float[] sketch, float[] scores, int own) {
      this.row = row;
      this.sketch = sketch;
      this.scores = scores;
      this.own = own;
      this.home = Scan.smallest(scores, cells.members().length);
      this.nearest =
          new TopK(
              queries.k(),
              0x1p-23 * (row.length + 16),
              other -> Distances.squared(row, referenceRow(other)));
    }

    void scan(float[] bounds, int[] members) {
      if (cutoff == Float.POSITIVE_INFINITY) {
        scan(bounds, members, Scan.lastOfSmallest(bounds, members.length, likeliest));
      }
      scan(bounds, members, Float.POSITIVE_INFINITY);
    }

    /** Measures the rows whose bounds are within the cutoff and a ceiling, and strikes them off. */
    private void scan(float[] bounds, int[] members, float ceiling) {
      for (int at = 0; ; at++) {
        at = Scan.firstAtMost(bounds, at, members.length, cutoff < ceiling ? cutoff : ceiling);
        if (at >= members.length || nearest.shutsOut(members[at])) {
          return;
        }
        if (members[at] != own) {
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
      double scale = cells.sketcher().scale();
      double limit = scale * scale * nearest.limit();
      double energy = Sketcher.energy(sketch);
      cutoff = Math.nextUp((float) (limit - energy));
      if (reach < EXACT) {
        double furthest = Math.sqrt(Math.max(0, scores[home] + energy)) + reach * Math.sqrt(limit);
        horizon = Math.nextUp((float) (furthest * furthest - energy));
      }
    }
  }
}
