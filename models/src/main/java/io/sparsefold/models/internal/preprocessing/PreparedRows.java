package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;

/**
 * Rows after a model's preprocessing.
 *
 * @param unscaled the same rows before they were scaled to length 1, if they were
 */
public record PreparedRows(Matrix rows, Matrix unscaled) {
  /** Prepares raw rows, in one run through the steps. */
  public static PreparedRows of(Preprocessing steps, Matrix raw, ExecutionContext context) {
    Preprocessing before = steps.unscaled();
    if (before.equals(steps)) {
      Matrix rows = steps.apply(raw, context);
      return new PreparedRows(rows, rows);
    }
    Matrix unscaled = before.steps().isEmpty() ? raw : before.apply(raw, context);
    return new PreparedRows(UnitLength.of(unscaled, context), unscaled);
  }
}
