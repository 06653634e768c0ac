package io.sparsefold.teacher.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.PreprocessingEncoder;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A model's true codes for prepared rows. Immutable and thread-safe.
 *
 * <p>{@link GraphMode#NONE} means {@link GraphMode#REFERENCE} here, since those are the codes that
 * an encoder without neighbours is trained towards. A method without a graph ignores the mode.
 *
 * @param solver null for the method's default
 */
public record ExactCoder(
    Model model, Dictionary dictionary, Graphs graphs, @Nullable String solver) {
  /** Codes with the method's default solver. */
  public static ExactCoder of(Model model) {
    return new ExactCoder(model, Dictionary.of(model.dictionaryMatrix()), new Graphs(model), null);
  }

  /** Codes with a named solver or, given null, the default one. */
  public ExactCoder withSolver(@Nullable String name) {
    if (name != null) {
      Solvers.named(name);
    }
    return new ExactCoder(model, dictionary, graphs, name);
  }

  /** Codes prepared rows, and finds their neighbours first. */
  public Coder coder(GraphMode mode) {
    return coder(mode, certificate -> {});
  }

  /** The same coder, which also hands over the certificate of each solve. */
  public Coder coder(GraphMode mode, DoubleConsumer certificates) {
    requireRowsFor(mode);
    return (prepared, context) -> {
      Solution solution = solve(prepared, mode, null, context);
      certificates.accept(solution.certificate());
      return solution.codes();
    };
  }

  /** Codes raw rows, on the caller's thread. */
  public Encoder encoder(GraphMode mode) {
    return PreprocessingEncoder.of(model, coder(mode), ExecutionContext.SERIAL);
  }

  /** Codes with their certificate, from a warm start if one is given. */
  public Solution solve(
      Matrix prepared, GraphMode mode, @Nullable SparseMatrix start, ExecutionContext context) {
    return Solvers.solve(solver, task(prepared, mode, context).withStart(start), context);
  }

  /** The codes without the graph term. */
  public SparseMatrix lasso(Matrix prepared, ExecutionContext context) {
    return CodingTask.of(dictionary, model.problem().withoutGraph(), prepared).codes(context);
  }

  /** The method's plain iterative solver, stopped after so many steps from zero or the lasso. */
  public Coder cutOff(int steps, boolean lassoStart, GraphMode mode) {
    requireRowsFor(mode);
    String plain =
        switch (model.method()) {
          case LASSO, GRAPHSC -> "ista";
          case SRSC -> "pgd";
          case OMP -> "omp";
        };
    return (prepared, context) -> {
      SparseMatrix start =
          lassoStart ? lasso(prepared, context) : Codes.zeros(prepared.rows(), dictionary.size());
      CodingTask task =
          task(prepared, mode, context)
              .withStart(start)
              .withStopping(StoppingCriterion.steps(steps));
      return Solvers.solve(plain, task, context).codes();
    };
  }

  /** The task of coding some rows, with its graph built: keep it to judge several sets of codes. */
  public CodingTask task(Matrix prepared, GraphMode mode, ExecutionContext context) {
    CodingTask task = CodingTask.of(dictionary, model.problem(), prepared);
    if (!model.method().usesGraph()) {
      return task;
    }
    return mode == GraphMode.BATCH
        ? task.withGraph(graphs.batch(prepared, context))
        : task.withReference(graphs.reference(prepared, context), model.requireReference().codes());
  }

  private void requireRowsFor(GraphMode mode) {
    if (model.method().usesGraph() && mode != GraphMode.BATCH) {
      model.requireReference();
    }
  }
}
