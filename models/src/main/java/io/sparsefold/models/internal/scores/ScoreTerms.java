package io.sparsefold.models.internal.scores;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.ActiveSetBatch;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.preprocessing.PreparedRows;

/** Measures the terms of {@link Scoring}. Immutable and thread-safe. */
public final class ScoreTerms {
  private static final int BLOCK = 64;

  private final ActiveSetBatch lasso;
  private final DenseMatrix centroids;

  /**
   * Takes one row's terms, and the two differences behind them. The arrays last only for the call.
   */
  public interface Sink {
    /** The residual is that of the row's code, and the offset is from its nearest centroid. */
    void accept(int row, double[] terms, float[] residual, float[] offset);
  }

  /** Measures with these atoms and centroids. */
  public ScoreTerms(Dictionary dictionary, double lambda, DenseMatrix centroids) {
    this.lasso =
        new ActiveSetBatch(
            dictionary,
            Problem.of(Method.LASSO, lambda, 0),
            new StoppingCriterion(1e-4, StoppingCriterion.EXACT.steps()));
    this.centroids = centroids;
  }

  /** Measures each row. Threads call the sink for different rows. */
  public void measure(PreparedRows prepared, Sink sink, ExecutionContext context) {
    Matrix rows = prepared.rows();
    SparseMatrix codes = lasso.code(rows, context);
    int[] nearest = KMeans.nearest(prepared.unscaled(), centroids, context);
    int width = rows.columns();
    context.blocks(
        rows.rows(),
        BLOCK,
        (from, to) -> {
          float[] residual = new float[width];
          float[] offset = new float[width];
          for (int i = from; i < to; i++) {
            double error =
                ReconstructionErrors.residual(
                    lasso.dictionary().atoms(), rows, i, codes.row(i), residual);
            prepared.unscaled().copyRow(i, offset);
            Kernels.addScaled(-1, centroids.row(nearest[i]), offset, width);
            double[] terms = {
              error,
              lasso.problem().cost(error, codes.row(i)),
              Math.min(Float.MAX_VALUE, Kernels.dot(offset, offset, width))
            };
            sink.accept(i, terms, residual, offset);
          }
        });
  }
}
