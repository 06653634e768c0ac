package io.sparsefold.workflows.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.PreprocessingEncoder;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solvers;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The network or the solver that codes new rows.
 *
 * @param name the network's kind, or the solver's name
 * @param graph where neighbours come from
 * @param certificate the largest optimality residual so far; NaN for a network, or for SRSC
 */
public record EncoderChoice(
    Encoder encoder, boolean exact, String name, GraphMode graph, DoubleSupplier certificate) {
  /**
   * What the user asked for. Naming a solver asks for exact codes too.
   *
   * @param graph null for the encoder's own graph or, with exact codes, the reference graph
   */
  public record Wish(boolean exact, @Nullable String solver, @Nullable GraphMode graph) {
    /** Checks the solver's name. */
    public Wish {
      if (solver != null) {
        Solvers.named(solver);
      }
    }
  }

  /** The model's network, unless it has none or exact codes are wanted. */
  static EncoderChoice of(StoredModel model, Wish wish, ExecutionContext context) {
    EncoderParameters network = model.network();
    if (network == null || wish.exact() || wish.solver() != null) {
      return exact(model, wish, context);
    }
    if (wish.graph() != null && wish.graph() != network.graph()) {
      throw new InputException(
          "its encoder was trained for `graph=%s`: add `exact`, or train one with `graph=%s`"
              .formatted(Require.word(network.graph()), Require.word(wish.graph())));
    }
    Encoder encoder = model.encoder().withThreads(context.threads());
    return new EncoderChoice(
        encoder, false, Require.word(network.kind()), network.graph(), () -> Double.NaN);
  }

  private static EncoderChoice exact(StoredModel model, Wish wish, ExecutionContext context) {
    GraphMode graph = wish.graph() == null ? GraphMode.REFERENCE : wish.graph();
    if (model.method().usesGraph()) {
      Require.that(
          graph != GraphMode.NONE, "`graph`", "reference or batch for exact codes", "none");
    } else {
      graph = GraphMode.NONE;
      if (wish.graph() != null && wish.graph() != graph) {
        context
            .listener()
            .notice(Require.word(model.method()) + " uses no neighbours, so `graph` does nothing");
      }
    }
    String solver = wish.solver() == null ? Solvers.defaultFor(model.method()) : wish.solver();
    DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
    Encoder encoder =
        new PreprocessingEncoder(
            model.preprocessing(),
            ExactCoder.of(model).withSolver(wish.solver()).coder(graph, worst::accumulate),
            model.atoms(),
            graph == GraphMode.BATCH
                ? context
                : new ExecutionContext(context.threads(), forManyBatches(context.listener())));
    return new EncoderChoice(encoder, true, solver, graph, worst::get);
  }

  /** Passes on cancellation and the first warning, which every later batch might repeat. */
  private static Listener forManyBatches(Listener listener) {
    AtomicBoolean warned = new AtomicBoolean();
    return new Listener() {
      @Override
      public void warning(String message) {
        if (!warned.getAndSet(true)) {
          listener.warning(message);
        }
      }

      @Override
      public boolean cancelled() {
        return listener.cancelled();
      }
    };
  }
}
