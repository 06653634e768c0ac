package io.sparsefold.training.internal.export;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.kernels.Shrink;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Unrolled;
import io.sparsefold.models.internal.runtime.Weights;

/** Makes an exported network's second input from the neighbours that the runtime would use. */
public final class NeighborInput {
  private final StoredModel model;
  private final Layout layout;
  private final Graphs graphs;

  /** Refuses a model whose encoder has no second input. */
  public NeighborInput(StoredModel model) {
    this.model = model;
    this.layout = Layout.of(model);
    this.graphs = new Graphs(model);
    if (!layout.neighbors()) {
      throw new InputException("the encoder uses no neighbours, so rows are its only input");
    }
  }

  /** The second input of each raw row. */
  public float[][] of(Matrix raw, Run run) {
    int width = layout.neighborWidth();
    Limits.requireHeap(
        (double) Float.BYTES * raw.rows() * width,
        "describing the neighbours of " + raw.rows() + " rows",
        "use fewer rows at a time");
    Links links = links(model.preprocessing().apply(raw, run), run);
    Neighborhood near = new Neighborhood(layout.atoms(), new Shrink(layout.atoms(), false));
    float[][] input = new float[raw.rows()][width];
    for (int row = 0; row < input.length; row++) {
      near.gather(links, row);
      near.write(input[row], 0, width);
    }
    return input;
  }

  private Links links(Matrix prepared, Run run) {
    if (model.requireNetwork().graph() == GraphMode.REFERENCE) {
      return new Links(graphs.reference(prepared, run), model.requireReference().codes());
    }
    NetworkCoder alone = new NetworkCoder(new Unrolled(Weights.of(model)), layout.layers());
    return new Links(graphs.batch(prepared, run), alone.code(prepared, run));
  }
}
