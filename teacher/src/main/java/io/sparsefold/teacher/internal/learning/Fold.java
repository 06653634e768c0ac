package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;

/** Held-out rows, and a dictionary that has not learned from them. */
record Fold(Holdout holdout, Dictionary dictionary) {
  /** The task of coding those rows as new ones, given the task over all rows. */
  CodingTask asNewRows(CodingTask all, ExecutionContext context) {
    return holdout.asNewRows(all.withDictionary(dictionary), context);
  }
}
