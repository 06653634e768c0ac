package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import org.jspecify.annotations.Nullable;

/** Builds the graph that a model puts on prepared rows. Thread-safe. */
public final class Graphs {
  private final StoredModel model;
  private final Problem.Edges edges;
  private @Nullable NeighborIndex index;

  /** The index of the model's training rows is built by the first call that needs it. */
  public Graphs(StoredModel model) {
    this.model = model;
    this.edges = model.problem().edges();
  }

  /** The symmetric graph over the rows themselves. */
  public Graph batch(Matrix rows, Run run) {
    NeighborIndex own = NeighborIndex.of(rows, edges.exact(), run);
    return EdgeWeights.batch(edges, rows, own.searchSelf(edges.neighbors(), run));
  }

  /** The graph from the rows to their nearest training rows. */
  public Graph reference(Matrix rows, Run run) {
    return reference(rows, index(run).search(rows, edges.neighbors(), run));
  }

  /** The same, where the nearest training rows are known. */
  public Graph reference(Matrix rows, Neighbors nearest) {
    return EdgeWeights.oneWay(edges, rows, model.requireReference().rows(), nearest);
  }

  private synchronized NeighborIndex index(Run run) {
    if (index == null) {
      index = NeighborIndex.of(model.requireReference().rows(), edges.exact(), run);
    }
    return index;
  }
}
