package io.sparsefold.teacher;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.internal.ExactCoder;

/** Encoders that solve a model's problem exactly, and so need no training. */
public final class ExactEncoder {
  private ExactEncoder() {}

  /** Codes each row on its own; a graph method ties it to its nearest training rows. */
  public static Encoder of(Model model) {
    return of(model, GraphMode.REFERENCE);
  }

  /** Codes rows with the given source of neighbours, if the method uses any. */
  public static Encoder of(Model model, GraphMode graph) {
    return ExactCoder.of(StoredModel.of(model)).encoder(graph);
  }

  /** As {@link #of(Model, GraphMode)}, with a solver that is chosen by name. */
  public static Encoder of(Model model, GraphMode graph, String solver) {
    return ExactCoder.of(StoredModel.of(model)).withSolver(solver).encoder(graph);
  }

  /**
   * The exact codes of raw rows, found from a warm start such as a learned encoder's codes. A
   * convex method reaches the same optimum from any start; SRSC takes the start in place of the
   * lasso code.
   */
  public static SparseMatrix refine(Model model, GraphMode graph, Matrix rows, SparseMatrix start) {
    StoredModel stored = StoredModel.of(model);
    Matrix prepared = stored.preprocessing().apply(rows, ExecutionContext.SERIAL);
    return ExactCoder.of(stored).solve(prepared, graph, start, ExecutionContext.SERIAL).codes();
  }
}
