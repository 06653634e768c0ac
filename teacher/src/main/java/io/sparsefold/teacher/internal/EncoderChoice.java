package io.sparsefold.teacher.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.models.internal.PreprocessingEncoder;
import io.sparsefold.models.internal.runtime.CodeCheck;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import java.util.Objects;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The network or the solver that codes new rows. This is the one place that chooses between them.
 *
 * @param name the network's kind, or the solver's name
 * @param graph where neighbours come from
 * @param encoder codes raw rows
 * @param coder codes prepared rows
 * @param certificate the largest optimality residual so far; NaN for a network, or for SRSC
 * @param fallbacks how many rows a guard has handed to the solver so far
 */
public record EncoderChoice(
    boolean exact,
    String name,
    GraphMode graph,
    Encoder encoder,
    Coder coder,
    DoubleSupplier certificate,
    LongSupplier fallbacks) {
  /** The largest relative error of an encoder that counts as close. */
  public static final double CLOSE = 0.15;

  /** The least speed-up that is worth an approximation. */
  public static final double WORTHWHILE = 1.5;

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

    /**
     * The same with the model's own guard if given null, with none, or with one that uses the
     * training rows.
     */
    public EncoderChoice choose(Model model, @Nullable Boolean guard, ExecutionContext context) {
      if (Boolean.TRUE.equals(guard)) {
        return chooseGuarded(model, context);
      }
      return choose(guard != null && model.hasEncoder() ? guarded(model, null) : model, context);
    }

    /**
     * As {@link #choose}, where a row that fails the network's check is solved for against the
     * training rows.
     */
    public EncoderChoice chooseGuarded(Model model, ExecutionContext context) {
      if (!usesNetwork(model)) {
        context.notice("every row is solved exactly, so `guard` does nothing");
        return solver(model, context);
      }
      EncoderParameters network = model.requireNetwork();
      if (!network.errors().isKnown()) {
        throw new InputException(
            "`guard` needs the encoder's errors on held-out rows, which this model lacks: train it again");
      }
      GuardSettings guard = GuardSettings.of(network.errors());
      if (model.parts().absentRows != null && model.method().usesGraph()) {
        throw model.lacksRows(
            "`guard` solves against them", ", or leave out `guard` for the one that needs none");
      }
      if (model.method().usesGraph() && model.reference() == null) {
        context.warning(
            "the model has no training rows, so a row that fails the guard is mended by the lasso, without the graph term");
        return network(guarded(model, Objects.requireNonNullElse(network.guard(), guard)), context);
      }
      EncoderChoice plain = network(guarded(model, null), context);
      Coder solver = ExactCoder.of(model).coder(GraphMode.REFERENCE);
      LongAdder solved = new LongAdder();
      CodeCheck.Fallback fallback = (rows, predicted, run) -> solver.code(rows, run);
      Coder coder =
          new CodeCheck(model.dictionaryMatrix(), guard.limit(), fallback, solved)
              .around(plain.coder);
      Encoder encoder = PreprocessingEncoder.of(model, coder, context.repeated());
      return new EncoderChoice(
          false, plain.name, plain.graph, encoder, coder, plain.certificate, solved::sum);
    }

    private static Model guarded(Model model, @Nullable GuardSettings guard) {
      return model.withNetwork(model.requireNetwork().withGuard(guard));
    }

    private EncoderChoice network(Model model, ExecutionContext context) {
      EncoderParameters network = model.requireNetwork();
      if (graph != null && graph != network.graph()) {
        throw new InputException(
            "its encoder was trained for `graph=%s`: add `exact`, or train one with `graph=%s`"
                .formatted(Require.word(network.graph()), Require.word(graph)));
      }
      LongAdder solved = new LongAdder();
      Coder coder = EncoderFactory.coder(model, solved);
      Encoder encoder = PreprocessingEncoder.of(model, coder, context);
      String kind = Require.word(network.kind());
      return new EncoderChoice(
          false, kind, network.graph(), encoder, coder, () -> Double.NaN, solved::sum);
    }

    private EncoderChoice solver(Model model, ExecutionContext context) {
      GraphMode mode = GraphMode.NONE;
      if (model.method().usesGraph()) {
        mode = Objects.requireNonNullElse(graph, GraphMode.REFERENCE);
        Require.that(
            mode != GraphMode.NONE, "`graph`", "reference or batch for exact codes", "none");
      } else if (graph != null && graph != mode) {
        String method = Require.word(model.method());
        context.notice(method + " uses no neighbours, so `graph` does nothing");
      }
      DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
      Coder coder = ExactCoder.of(model).withSolver(solver).coder(mode, worst::accumulate);
      ExecutionContext batches = mode == GraphMode.BATCH ? context : context.repeated();
      Encoder encoder = PreprocessingEncoder.of(model, coder, batches);
      String name = solver == null ? Solvers.defaultFor(model.method()) : solver;
      return new EncoderChoice(true, name, mode, encoder, coder, worst::get, () -> 0);
    }
  }

  /** This choice, for rows that may have gaps. */
  public EncoderChoice masked(Model model, ExecutionContext context) {
    MaskedSolver.requireAble(exact ? name : null, model.method());
    MaskedEncoder masked = MaskedEncoder.of(model, encoder, !exact, context);
    DoubleSupplier worst = () -> Math.max(certificate.getAsDouble(), masked.worst().get());
    return new EncoderChoice(exact, name, graph, masked, coder, worst, fallbacks);
  }
}
