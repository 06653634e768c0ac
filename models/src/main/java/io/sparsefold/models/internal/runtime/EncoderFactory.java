package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.models.internal.PreprocessingEncoder;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Makes a model's trained network ready to run. */
public final class EncoderFactory {
  private EncoderFactory() {}

  /** The network and its guard, for raw rows. */
  public static Encoder encoder(Model model) {
    if (model.requireNetwork().graph() == GraphMode.NONE) {
      return new GraphFreeEncoder(
          model.preprocessing(),
          Network.of(Weights.of(model)),
          check(model, new LongAdder()),
          ExecutionContext.SERIAL);
    }
    return PreprocessingEncoder.of(model, coder(model), ExecutionContext.SERIAL);
  }

  /** The same for prepared rows. The adder counts the codes that the guard replaces. */
  public static Coder coder(Model model, LongAdder replaced) {
    Coder network = coder(model, model.requireNetwork().layers());
    CodeCheck check = check(model, replaced);
    return check == null ? network : check.around(network);
  }

  /** The same, where nobody counts. */
  public static Coder coder(Model model) {
    return coder(model, new LongAdder());
  }

  private static @Nullable CodeCheck check(Model model, LongAdder replaced) {
    GuardSettings guard = model.requireNetwork().guard();
    return guard == null ? null : CodeCheck.of(model, guard, replaced);
  }

  /**
   * The network alone for prepared rows, stopped after its first layers. With a batch graph, the
   * neighbours' codes come from a first pass without neighbours.
   */
  public static Coder coder(Model model, int layers) {
    EncoderParameters network = model.requireNetwork();
    Require.between("layers", layers, 1, network.layers());
    NetworkCoder coder = new NetworkCoder(Network.of(Weights.of(model)), layers);
    Graphs graphs = new Graphs(model);
    if (network.graph() == GraphMode.NONE) {
      return coder;
    }
    SparseMatrix known =
        network.graph() == GraphMode.BATCH ? null : model.requireReference().codes();
    return (rows, context) -> {
      NeighborCodes neighbors =
          known == null
              ? new NeighborCodes(graphs.batch(rows, context), coder.code(rows, context))
              : new NeighborCodes(graphs.reference(rows, context), known);
      return coder.code(rows, neighbors, context);
    };
  }
}
