package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.ExecutionContext;

/** Fills in the missing labels of a fixed set of rows. Immutable and thread-safe. */
@FunctionalInterface
public interface LabelPredictor {
  /** The label of a row whose class is hidden, or not known. */
  int UNKNOWN = -1;

  /**
   * A class for every row. A row that has a label keeps it.
   *
   * @param labels for each row, a class from 0 up, or {@link #UNKNOWN}; at least one is known
   */
  int[] predict(int[] labels, ExecutionContext context);

  /** This classifier without any search for its settings, for a quick comparison with others. */
  default LabelPredictor untuned() {
    return this;
  }
}
