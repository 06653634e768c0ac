package io.sparsefold.models.internal.prediction;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import java.util.function.BiFunction;

/** Gives a row of features a score for each class. */
public sealed interface Scorer {
  /** Its large array, whose columns are the features. */
  DenseMatrix matrix();

  /** The same with another such array. */
  Scorer with(DenseMatrix changed);

  /** Prepares, once, the function from rows to their scores. */
  BiFunction<Matrix, ExecutionContext, float[][]> compile(int classes);

  /**
   * A linear function of the features.
   *
   * @param matrix the weights, with one row for each class
   */
  record Linear(DenseMatrix matrix, float[] intercepts) implements Scorer {
    @Override
    public Scorer with(DenseMatrix changed) {
      return new Linear(changed, intercepts);
    }

    @Override
    public BiFunction<Matrix, ExecutionContext, float[][]> compile(int classes) {
      PackedMatrix packed = PackedMatrix.transposeOf(matrix);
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
   * @param matrix those rows
   */
  record Vote(DenseMatrix matrix, int[] labels, double radius) implements Scorer {
    @Override
    public Scorer with(DenseMatrix changed) {
      return new Vote(changed, labels, radius);
    }

    @Override
    public BiFunction<Matrix, ExecutionContext, float[][]> compile(int classes) {
      NeighborIndex index = NeighborIndex.of(matrix, false, ExecutionContext.SERIAL);
      return (rows, context) -> {
        Neighbors nearest = index.search(rows, NeighborVote.NEIGHBORS, context);
        float[][] scores = new float[rows.rows()][];
        Arrays.setAll(scores, i -> NeighborVote.shares(nearest, i, labels, classes, radius));
        return scores;
      };
    }
  }
}
