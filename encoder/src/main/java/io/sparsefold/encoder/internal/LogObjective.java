package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Objects;

/**
 * The logarithm of a batch's error, times its rows. The gradient keeps its size while the error
 * falls by ten orders, and the worst rows of a batch still count the most.
 *
 * @param floor an error of a row that is only rounding
 */
public record LogObjective(TrainingObjective error, double floor) implements TrainingObjective {
  @Override
  public Loss.Value dense(DenseWeights weights, DenseBatch batch) {
    Tensor sum = error.dense(weights, batch).error();
    return new Loss.Value(sum, sum.plus(floor * batch.rows().rows).log().times(batch.rows().rows));
  }

  @Override
  public Fused fused() {
    Fused plain = Objects.requireNonNull(error.fused());
    return (weights, batch, gradient, context) -> {
      double sum = plain.gradient(weights, batch, gradient, context);
      Kernels.scale(
          (float) (1 / (sum / batch.rows().rows() + floor)), gradient, gradient, gradient.length);
      return sum;
    };
  }
}
