package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.eval.internal.ImageShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One way of saying which rows are alike: short coordinates in which neighbours are sought.
 *
 * @param selfCoding whether rows, which then have length 1, are also coded by their neighbours
 */
record View(String name, DenseMatrix coordinates, boolean selfCoding) {
  static final String CODES = "codes";

  private static final int LEADING = 50;
  private static final int WHITENED = 128;
  private static final double SLIGHTLY = 0.25;

  /** In fewer columns than this, dropping a row's length loses too much. */
  private static final int WIDE = 16;

  /** Every view that the rows allow. */
  static List<View> all(Matrix raw, Matrix prepared, long seed, Run run) {
    List<View> views = new ArrayList<>();
    views.add(
        new View("rows", Components.of(prepared, LEADING, seed, run).scaled(LEADING, 0), false));
    if (prepared.columns() >= WIDE) {
      Components directions = Components.of(Rows.unit(prepared, run), WHITENED, seed, run);
      views.add(new View("directions", unit(directions.scaled(LEADING, SLIGHTLY), run), true));
      views.add(new View("whitened", unit(directions.scaled(WHITENED, 1), run), false));
    }
    Optional<ImageShape> shape = ImageShape.of(raw);
    if (shape.isPresent()) {
      views.add(
          new View("edges", leading(EdgeDirections.of(raw, shape.get(), run), seed, run), true));
    }
    return views;
  }

  /** This view and the rows' codes side by side. */
  View with(SparseMatrix codes, long seed, Run run) {
    return new View(CODES, beside(coordinates, leading(codes, seed, run)), false);
  }

  private static DenseMatrix leading(Matrix rows, long seed, Run run) {
    Components components = Components.of(Rows.unit(rows, run), LEADING, seed, run);
    return unit(components.scaled(LEADING, SLIGHTLY), run);
  }

  private static DenseMatrix unit(DenseMatrix rows, Run run) {
    return Rows.unit(rows, run).toDense();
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
