package io.sparsefold.teacher.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import org.jspecify.annotations.Nullable;

/**
 * Prepared rows to be coded with a fixed dictionary.
 *
 * @param graph the rows' edges: to the reference codes if there are any, else to each other
 * @param referenceCodes the fixed codes of the reference rows
 * @param start the codes to start from, or null for the solver's own start
 * @param masks null unless the rows may have gaps
 */
public record CodingTask(
    Dictionary dictionary,
    Problem problem,
    Matrix rows,
    @Nullable Graph graph,
    @Nullable SparseMatrix referenceCodes,
    @Nullable SparseMatrix start,
    StoppingCriterion stopping,
    @Nullable Masks masks) {

  /** Checks that the parts fit each other. */
  public CodingTask {
    if (rows.rows() > 0) {
      Require.size("the rows' width", rows.columns(), dictionary.width());
    }
    if (graph != null) {
      Require.size("the graph's number of rows", graph.rows(), rows.rows());
    }
    if (start != null) {
      Require.size("the number of starting codes", start.rows(), rows.rows());
      Require.size("the starting codes' width", start.columns(), dictionary.size());
    }
  }

  /** Rows without a graph, to be coded exactly from the solver's own start. */
  public static CodingTask of(Dictionary dictionary, Problem problem, Matrix rows) {
    return new CodingTask(
        dictionary, problem, rows, null, null, null, StoppingCriterion.EXACT, null);
  }

  /** The same rows, linked to each other by a symmetric graph. */
  public CodingTask withGraph(@Nullable Graph batch) {
    return new CodingTask(dictionary, problem, rows, batch, null, start, stopping, masks);
  }

  /** The same rows, linked by a one-way graph to fixed codes. */
  public CodingTask withReference(Graph oneWay, SparseMatrix fixed) {
    return new CodingTask(dictionary, problem, rows, oneWay, fixed, start, stopping, masks);
  }

  /** The same task from another start. */
  public CodingTask withStart(@Nullable SparseMatrix changed) {
    return new CodingTask(
        dictionary, problem, rows, graph, referenceCodes, changed, stopping, masks);
  }

  /** The same task with another stopping criterion. */
  public CodingTask withStopping(StoppingCriterion changed) {
    return new CodingTask(dictionary, problem, rows, graph, referenceCodes, start, changed, masks);
  }

  /** The same task with another dictionary. */
  public CodingTask withDictionary(Dictionary changed) {
    return new CodingTask(changed, problem, rows, graph, referenceCodes, start, stopping, masks);
  }

  /** The same task with another problem. */
  public CodingTask withProblem(Problem changed) {
    return new CodingTask(dictionary, changed, rows, graph, referenceCodes, start, stopping, masks);
  }

  /** The exact lasso on the same rows. */
  public CodingTask lasso() {
    return withRows(rows).withProblem(problem.lasso());
  }

  /** Other rows without a graph, to be coded exactly from the solver's own start. */
  public CodingTask withRows(Matrix changed) {
    return of(dictionary, problem, changed).withMasks(masks);
  }

  /** The same task, whose rows may have gaps, or not. */
  public CodingTask withMasks(@Nullable Masks changed) {
    return new CodingTask(
        dictionary, problem, rows, graph, referenceCodes, start, stopping, changed);
  }

  /** Its codes, by the method's default solver. */
  public SparseMatrix codes(ExecutionContext context) {
    return Solvers.solve(null, this, context).codes();
  }

  /** The rows that some codes are judged by, and that atoms are fitted to. They have no gaps. */
  public Matrix wholeRows(SparseMatrix codes) {
    return masks == null ? rows : masks.wholeRows(dictionary, rows.toDense(), codes);
  }

  /** The edges along which codes pay for their squared distances; null if none do. */
  public @Nullable Graph laplacian() {
    return problem.method() == Method.GRAPHSC ? graph : null;
  }

  /** The weight a of ½‖z‖² in a row's problem: the problem's ridge, and GraphSC's γΣw. */
  public double ridge(int row) {
    Graph edges = laplacian();
    return problem.ridge() + (edges == null ? 0 : problem.gamma() * edges.degree(row));
  }

  /** Adds GraphSC's linear term b = γΣwz, over a row's fixed neighbours, to an array. */
  public void addReferenceCodes(float[] sum, int row) {
    Graph edges = laplacian();
    for (int e = 0;
        edges != null && referenceCodes != null && e < edges.neighbors()[row].length;
        e++) {
      SparseVector code = referenceCodes.row(edges.neighbors()[row][e]);
      float gain = (float) (problem.gamma() * edges.weights()[row][e]);
      for (int i = 0; i < code.nonzeros(); i++) {
        sum[code.indices()[i]] += gain * code.values()[i];
      }
    }
  }

  /** Whether the rows' codes depend on each other. */
  public boolean coupled() {
    return graph != null && referenceCodes == null;
  }
}
