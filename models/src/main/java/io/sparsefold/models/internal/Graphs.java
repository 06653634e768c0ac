package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Model;
import org.jspecify.annotations.Nullable;

/** Builds the graph that a model puts on prepared rows. Thread-safe. */
public final class Graphs {
  private final Model model;
  private final Problem.Edges edges;
  private @Nullable NeighborIndex index;

  /** The index of the model's training rows is built by the first call that needs it. */
  public Graphs(Model model) {
    this.model = model;
    this.edges = model.problem().edges();
  }

  /** The symmetric graph over the rows themselves. */
  public Graph batch(Matrix rows, ExecutionContext context) {
    NeighborIndex own = NeighborIndex.of(rows, edges.exactNeighbors(), context);
    return EdgeWeights.batch(edges, rows, own.searchSelf(edges.neighbors(), context));
  }

  /** The graph from the rows to their nearest training rows. */
  public Graph reference(Matrix rows, ExecutionContext context) {
    return reference(rows, index(context).search(rows, edges.neighbors(), context));
  }

  /** The same, where the nearest training rows are known. */
  public Graph reference(Matrix rows, Neighbors nearest) {
    return EdgeWeights.oneWay(edges, rows, model.requireReference().rows(), nearest);
  }

  private synchronized NeighborIndex index(ExecutionContext context) {
    if (index == null) {
      index = NeighborIndex.of(model.requireReference().rows(), edges.exactNeighbors(), context);
    }
    return index;
  }
}
