package io.sparsefold.models.internal.pursuit;

/** Finds the candidates of a block of residuals. */
interface Scores {
  /** Scores the first residuals of an array. Their squares must neither overflow nor vanish. */
  void score(float[][] residuals, int count);

  /** Lists the candidates for one of those. */
  void list(int residual, Candidates out);
}
