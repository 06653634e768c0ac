package io.sparsefold.models.internal.prediction;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Gives a row of features a score for each class. */
public sealed interface Scorer {
  /** The width of a row of features. */
  int width();

  /** Prepares, once, the function from rows to their scores. */
  BiFunction<Matrix, ExecutionContext, float[][]> compile(int classes);

  /**
   * A linear function of the features.
   *
   * @param weights one row for each class
   */
  record Linear(DenseMatrix weights, float[] intercepts) implements Scorer {
    @Override
    public int width() {
      return weights.columns();
    }

    @Override
    public BiFunction<Matrix, ExecutionContext, float[][]> compile(int classes) {
      PackedMatrix packed = PackedMatrix.transposeOf(weights);
      return (rows, context) -> {
        float[][] scores = packed.product(rows).array();
        for (float[] row : scores) {
          Kernels.addScaled(1, intercepts, row, classes);
        }
        return scores;
      };
    }
  }

  /**
   * The {@link NeighborVote} of training rows.
   *
   * @param exemplars null in a model that was loaded without its rows
   */
  record Vote(@Nullable DenseMatrix exemplars, int width, int[] labels, double radius)
      implements Scorer {
    /** Checks that each exemplar has a label. */
    public Vote {
      Require.that(
          exemplars == null || (exemplars.rows() == labels.length && exemplars.columns() == width),
          "the predictor's exemplars",
          labels.length + " x " + width,
          String.valueOf(exemplars));
    }

    /** The vote of these rows. */
    public Vote(DenseMatrix exemplars, int[] labels, double radius) {
      this(exemplars, exemplars.columns(), labels, radius);
    }

    @Override
    public BiFunction<Matrix, ExecutionContext, float[][]> compile(int classes) {
      NeighborIndex index =
          NeighborIndex.of(Objects.requireNonNull(exemplars), false, ExecutionContext.SERIAL);
      return (rows, context) -> {
        Neighbors nearest = index.search(rows, NeighborVote.NEIGHBORS, context);
        float[][] scores = new float[rows.rows()][];
        Arrays.setAll(scores, i -> NeighborVote.shares(nearest, i, labels, classes, radius));
        return scores;
      };
    }
  }
}
