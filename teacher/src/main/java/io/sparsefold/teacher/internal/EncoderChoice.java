package io.sparsefold.teacher.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.PreprocessingEncoder;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.internal.lasso.MaskedSolver;
import java.util.Objects;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The network or the solver that codes new rows. This is the one place that chooses between them.
 *
 * @param name the network's kind, or the solver's name
 * @param graph where neighbours come from
 * @param encoder codes raw rows
 * @param coder makes the same coder for prepared rows
 * @param certificate the largest optimality residual so far; NaN for a network, or for SRSC
 * @param fallbacks how many rows a guard has handed to the solver so far
 */
public record EncoderChoice(
    boolean exact,
    String name,
    GraphMode graph,
    Encoder encoder,
    Supplier<Coder> coder,
    DoubleSupplier certificate,
    LongSupplier fallbacks) {
  /**
   * What the user asked for. Naming a solver asks for exact codes too.
   *
   * @param graph null for the encoder's own graph or, with exact codes, the reference graph
   */
  public record Options(boolean exact, @Nullable String solver, @Nullable GraphMode graph) {
    /** Checks the solver's name. */
    public Options {
      if (solver != null) {
        Solvers.named(solver);
      }
    }

    /** Whether the codes come from the model's network: it has one, and none else are wanted. */
    public boolean usesNetwork(Model model) {
      return model.hasEncoder() && !exact && solver == null;
    }

    /** The model's network, or else its solver. */
    public EncoderChoice choose(Model model, ExecutionContext context) {
      return usesNetwork(model) ? network(model, context) : solver(model, context);
    }

    /** As {@link #choose}, with a {@link GuardedCoder} around the network. */
    public EncoderChoice chooseGuarded(Model model, ExecutionContext context) {
      EncoderChoice plain = choose(model, context);
      if (plain.exact) {
        context.listener().notice("every row is solved exactly, so `guard` does nothing");
        return plain;
      }
      GuardedCoder guard = new GuardedCoder(model, context.listener());
      ExecutionContext batches = context.repeated();
      Encoder encoder =
          new PreprocessingEncoder(model.preprocessing(), guard, model.atoms(), batches);
      return new EncoderChoice(
          false,
          plain.name,
          plain.graph,
          encoder,
          () -> guard,
          plain.certificate,
          guard::fallbacks);
    }

    private EncoderChoice network(Model model, ExecutionContext context) {
      EncoderParameters network = model.requireNetwork();
      if (graph != null && graph != network.graph()) {
        throw new InputException(
            "its encoder was trained for `graph=%s`: add `exact`, or train one with `graph=%s`"
                .formatted(Require.word(network.graph()), Require.word(graph)));
      }
      return new EncoderChoice(
          false,
          Require.word(network.kind()),
          network.graph(),
          model.encoder().withThreads(context.threads()),
          () -> EncoderFactory.coder(model),
          () -> Double.NaN,
          () -> 0);
    }

    private EncoderChoice solver(Model model, ExecutionContext context) {
      GraphMode mode = GraphMode.NONE;
      if (model.method().usesGraph()) {
        mode = Objects.requireNonNullElse(graph, GraphMode.REFERENCE);
        Require.that(
            mode != GraphMode.NONE, "`graph`", "reference or batch for exact codes", "none");
      } else if (graph != null && graph != mode) {
        String method = Require.word(model.method());
        context.listener().notice(method + " uses no neighbours, so `graph` does nothing");
      }
      DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
      Coder coder = ExactCoder.of(model).withSolver(solver).coder(mode, worst::accumulate);
      ExecutionContext batches = mode == GraphMode.BATCH ? context : context.repeated();
      return new EncoderChoice(
          true,
          solver == null ? Solvers.defaultFor(model.method()) : solver,
          mode,
          new PreprocessingEncoder(model.preprocessing(), coder, model.atoms(), batches),
          () -> coder,
          worst::get,
          () -> 0);
    }
  }

  /** This choice, for rows that may have gaps. */
  public EncoderChoice masked(Model model, ExecutionContext context) {
    MaskedSolver.requireAble(exact ? name : null, model.method());
    MaskedEncoder masked = MaskedEncoder.of(model, encoder, !exact, context);
    DoubleSupplier worst = () -> Math.max(certificate.getAsDouble(), masked.certificate());
    return new EncoderChoice(exact, name, graph, masked, coder, worst, fallbacks);
  }
}
