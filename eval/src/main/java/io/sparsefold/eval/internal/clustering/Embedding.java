package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.eval.internal.ImageShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One way of saying which rows are alike: short coordinates in which neighbours are sought.
 *
 * @param selfCoding whether rows, which then have length 1, are also coded by their neighbours
 */
record Embedding(String name, DenseMatrix coordinates, boolean selfCoding) {
  static final String CODES = "codes";

  private static final int LEADING = 50;
  private static final int WHITENED = 128;
  private static final double SLIGHTLY = 0.25;

  /** In fewer columns than this, dropping a row's length loses too much. */
  private static final int WIDE = 16;

  /** Every view that the rows allow. */
  static List<Embedding> all(Matrix raw, Matrix prepared, long seed, ExecutionContext context) {
    List<Embedding> views = new ArrayList<>();
    views.add(
        new Embedding(
            "rows", PcaProjection.of(prepared, LEADING, seed, context).scaled(LEADING, 0), false));
    if (prepared.columns() >= WIDE) {
      PcaProjection directions =
          PcaProjection.of(RowOps.unit(prepared, context), WHITENED, seed, context);
      views.add(
          new Embedding("directions", unit(directions.scaled(LEADING, SLIGHTLY), context), true));
      views.add(new Embedding("whitened", unit(directions.scaled(WHITENED, 1), context), false));
    }
    Optional<ImageShape> shape = ImageShape.of(raw);
    if (shape.isPresent()) {
      views.add(
          new Embedding(
              "edges",
              leading(GradientHistograms.of(raw, shape.get(), context), seed, context),
              true));
    }
    return views;
  }

  /** This view and the rows' codes side by side. */
  Embedding with(SparseMatrix codes, long seed, ExecutionContext context) {
    return new Embedding(CODES, beside(coordinates, leading(codes, seed, context)), false);
  }

  private static DenseMatrix leading(Matrix rows, long seed, ExecutionContext context) {
    PcaProjection components = PcaProjection.of(RowOps.unit(rows, context), LEADING, seed, context);
    return unit(components.scaled(LEADING, SLIGHTLY), context);
  }

  private static DenseMatrix unit(DenseMatrix rows, ExecutionContext context) {
    return RowOps.unit(rows, context).toDense();
  }

  private static DenseMatrix beside(DenseMatrix left, DenseMatrix right) {
    float[][] rows = new float[left.rows()][left.columns() + right.columns()];
    for (int i = 0; i < rows.length; i++) {
      left.copyRow(i, rows[i]);
      System.arraycopy(right.row(i), 0, rows[i], left.columns(), right.columns());
    }
    return DenseMatrix.of(rows);
  }
}
