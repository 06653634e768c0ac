package io.sparsefold.training.internal.export;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;

/** Makes an exported network's second input from the neighbours that the runtime would use. */
public final class NeighborInput {
  private final Model model;
  private final NetworkSpec spec;
  private final Graphs graphs;

  /** Refuses a model whose encoder has no second input. */
  public NeighborInput(Model model) {
    this.model = model;
    this.spec = NetworkSpec.of(model);
    this.graphs = new Graphs(model);
    if (!spec.neighbors()) {
      throw new InputException("the encoder uses no neighbours, so rows are its only input");
    }
  }

  /** The second input of each raw row. */
  public float[][] of(Matrix raw, ExecutionContext context) {
    int width = spec.neighborWidth();
    Limits.requireHeap(
        (double) Float.BYTES * raw.rows() * width,
        "describing the neighbours of " + raw.rows() + " rows",
        "use fewer rows at a time");
    return DenseBatch.secondInput(
        spec, neighborCodes(model.preprocessing().apply(raw, context), context), raw.rows());
  }

  private NeighborCodes neighborCodes(Matrix prepared, ExecutionContext context) {
    if (model.requireNetwork().graph() == GraphMode.REFERENCE) {
      return new NeighborCodes(
          graphs.reference(prepared, context), model.requireReference().codes());
    }
    NetworkCoder alone = new NetworkCoder(Network.of(Weights.of(model)), spec.layers());
    return new NeighborCodes(graphs.batch(prepared, context), alone.code(prepared, context));
  }
}
