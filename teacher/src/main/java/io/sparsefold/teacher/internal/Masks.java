package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Says that a task's rows are dense, and have NaN for their gaps.
 *
 * @param offset as {@link MaskedSolver} takes it
 */
public record Masks(float @Nullable [] offset) {
  /**
   * The largest share of values that {@link #thinned} hides. Tried on USPS, Samson and the
   * gestures.
   */
  private static final double MAX_HIDDEN = 0.3;

  /**
   * Whole rows that stand for some with gaps: what each code rebuilds, plus its residual. That is
   * scaled up to stand for the gaps too, so that they do not pass for a perfect fit.
   */
  DenseMatrix wholeRows(Dictionary dictionary, DenseMatrix rows, SparseMatrix codes) {
    DenseMatrix whole = dictionary.packed().product(codes);
    for (int i = 0; i < rows.rows(); i++) {
      float[] row = rows.row(i);
      float[] fitted = whole.row(i).clone();
      MaskedPreprocessing.addOffset(fitted, row, offset);
      float gain = (float) Math.sqrt((double) row.length / Gaps.observed(row));
      for (int j = 0; j < row.length; j++) {
        whole.row(i)[j] += Float.isNaN(row[j]) ? 0 : gain * (row[j] - fitted[j]);
      }
      center(whole.row(i));
    }
    return whole;
  }

  /**
   * Rows with further gaps: each loses about the same share of its values again. An atom that is
   * wrong in a column is chosen by the rows that lack that column, and would never be corrected. So
   * learning codes such rows, and updates the atoms from all known values.
   */
  public static DenseMatrix thinned(DenseMatrix rows, SplittableRandom random) {
    double observed = Arrays.stream(rows.array()).mapToInt(Gaps::observed).average().orElse(0);
    Corruption dropping = new Corruption(0, Math.min(MAX_HIDDEN, 1 - observed / rows.columns()));
    return RowOps.map(rows, row -> dropping.apply(row, random));
  }

  /** Masked codes do not see an offset, but whole rows do: it is made what theirs is, 0. */
  private void center(float[] row) {
    if (offset != null) {
      double sum = 0;
      for (int j = 0; j < row.length; j++) {
        sum += row[j] / offset[j];
      }
      Kernels.addScaled((float) (-sum / row.length), offset, row, row.length);
    }
  }
}
