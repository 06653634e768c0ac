package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import org.jspecify.annotations.Nullable;

/**
 * Rows as the network sees them, their neighbours, and their true codes.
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

  /** These rows, in this order. Nothing is copied but references. */
  public TrainingBatch select(int[] chosen) {
    NeighborCodes near = null;
    if (neighbors != null) {
      Graph graph = new Graph(new int[chosen.length][], new float[chosen.length][]);
      for (int i = 0; i < chosen.length; i++) {
        graph.neighbors()[i] = neighbors.graph().neighbors()[chosen[i]];
        graph.weights()[i] = neighbors.graph().weights()[chosen[i]];
      }
      near = new NeighborCodes(graph, neighbors.codes());
    }
    return new TrainingBatch(
        rows.select(chosen),
        near,
        targets.select(chosen),
        clean == null ? null : clean.select(chosen));
  }
}
