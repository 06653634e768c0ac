package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one step as the network sees them, their neighbours, and their true codes.
 *
 * @param clean the prepared rows that the codes should reconstruct, if the loss asks for that
 */
public record TrainingBatch(
    DenseMatrix rows,
    @Nullable NeighborCodes neighbors,
    SparseMatrix targets,
    @Nullable DenseMatrix clean) {

  /** A batch without clean rows. */
  public TrainingBatch(DenseMatrix rows, @Nullable NeighborCodes neighbors, SparseMatrix targets) {
    this(rows, neighbors, targets, null);
  }
}
