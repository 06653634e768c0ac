package io.sparsefold.teacher;

import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.PreprocessingEncoder;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.MaskedEncoder;
import io.sparsefold.teacher.internal.MaskedSolver;
import io.sparsefold.teacher.internal.Sparsity;
import org.jspecify.annotations.Nullable;

/** Encoders that solve a model's problem exactly, and so need no training. */
public final class ExactEncoder {
  private ExactEncoder() {}

  /** Codes each row on its own; a graph method links it to its nearest training rows. */
  public static Encoder of(Model model) {
    return builder(model).build();
  }

  /** Starts from the defaults of {@link #of(Model)}. */
  public static Builder builder(Model model) {
    return new Builder(model);
  }

  /**
   * The exact codes of raw rows, found from a warm start such as a learned encoder's codes. A
   * convex method reaches the same optimum from any start; SRSC takes the start in place of the
   * lasso code.
   */
  public static SparseMatrix refine(Model model, GraphMode graph, Matrix rows, SparseMatrix start) {
    Matrix prepared = model.preprocessing().apply(rows, ExecutionContext.SERIAL);
    return ExactCoder.of(model).solve(prepared, graph, start, ExecutionContext.SERIAL).codes();
  }

  /** The settings of an exact encoder. */
  public static final class Builder {
    private final Model model;
    private @Nullable String solver;
    private @Nullable Double lambda;
    private @Nullable Integer nonzeros;
    private @Nullable Double tolerance;
    private Missing missing = Missing.REFUSE;
    private GraphMode graph = GraphMode.REFERENCE;
    private Listener listener = Listener.LOG;

    private Builder(Model model) {
      this.model = model;
    }

    /** One of {@link Teacher#solvers}; by default the method's fastest. */
    public Builder solver(String name) {
      solver = name;
      return this;
    }

    /**
     * Where a graph method finds neighbours: in the batch, or else in the training rows, which is
     * the default.
     */
    public Builder graph(GraphMode mode) {
      graph = mode;
      return this;
    }

    /**
     * Codes exactly with this λ in place of the model's. A model of OMP is then coded by the lasso.
     */
    public Builder lambda(double value) {
      lambda = value;
      return this;
    }

    /** Codes by OMP with at most so many atoms, whatever the model's method. */
    public Builder nonzeros(int most) {
      nonzeros = most;
      return this;
    }

    /**
     * Codes by OMP until the squared error ‖x − zD‖² of the preprocessed row is at most this,
     * whatever the model's method.
     */
    public Builder tolerance(double squaredError) {
      tolerance = squaredError;
      return this;
    }

    /**
     * With {@link Missing#MASK}, a row with NaN is coded from its other values, without any graph
     * term, and {@link Model#reconstruct} fills its gaps. A row of only NaN gets an empty code. By
     * default NaN is refused.
     */
    public Builder missing(Missing treatment) {
      Require.that(
          treatment != Missing.SKIP,
          "`missing`",
          "refuse or mask for an encoder, which gives each row a code",
          "skip");
      missing = treatment;
      return this;
    }

    /**
     * Who is warned of every solve that falls short, and can cancel one; {@link Listener#LOG} by
     * default.
     */
    public Builder listener(Listener chosen) {
      listener = chosen;
      return this;
    }

    /** An encoder that runs on its caller's thread. */
    public Encoder build() {
      Model posed = new Sparsity(lambda, nonzeros, tolerance).applyTo(model, listener);
      Coder coder = ExactCoder.of(posed).withSolver(solver).coder(graph);
      ExecutionContext context = new ExecutionContext(1, listener);
      Encoder whole = PreprocessingEncoder.of(posed, coder, context);
      if (missing == Missing.REFUSE) {
        return whole;
      }
      MaskedSolver.requireAble(solver, posed.method());
      return MaskedEncoder.of(posed, whole, false, context);
    }
  }
}
