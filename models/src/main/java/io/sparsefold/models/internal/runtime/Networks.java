package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.CodingEncoder;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.Network;
import io.sparsefold.models.internal.StoredModel;

/** Makes a model's trained network ready to run. */
public final class Networks {
  private Networks() {}

  /** The network for raw rows. */
  public static Encoder encoder(StoredModel model) {
    if (model.requireNetwork().graph() == GraphMode.NONE) {
      return new GraphFreeEncoder(
          model.preprocessing(), new Unrolled(Weights.of(model)), Run.SERIAL);
    }
    return new CodingEncoder(model.preprocessing(), coder(model), model.atoms(), Run.SERIAL);
  }

  /** The network for prepared rows. */
  public static Coder coder(StoredModel model) {
    return coder(model, model.requireNetwork().layers());
  }

  /**
   * The network for prepared rows, stopped after its first layers. With a batch graph, the
   * neighbours' codes come from a first pass without neighbours.
   */
  public static Coder coder(StoredModel model, int layers) {
    Network network = model.requireNetwork();
    Require.between("layers", layers, 1, network.layers());
    NetworkCoder coder = new NetworkCoder(new Unrolled(Weights.of(model)), layers);
    Graphs graphs = new Graphs(model);
    return switch (network.graph()) {
      case NONE -> coder;
      case BATCH ->
          (rows, run) ->
              coder.code(rows, new Links(graphs.batch(rows, run), coder.code(rows, run)), run);
      case REFERENCE -> {
        SparseMatrix codes = model.requireReference().codes();
        yield (rows, run) -> coder.code(rows, new Links(graphs.reference(rows, run), codes), run);
      }
    };
  }
}
