package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.prediction.Scorer;

/** A classifier that can be saved, and then applied to rows that it has not seen. */
interface InductiveClassifier extends LabelPredictor {
  /** What it learns from these labels. */
  Scorer fit(int[] labels, int classes, ExecutionContext context);

  /** The scores that the rows which a split hides would get as new rows. */
  float[][] heldOutScores(LabelSplit split, int classes, ExecutionContext context);

  /** This classifier with the settings that these labels pick. */
  default InductiveClassifier tuned(int[] labels, ExecutionContext context) {
    return this;
  }
}
