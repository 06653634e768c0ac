package io.sparsefold.models.internal.prediction;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import org.jspecify.annotations.Nullable;

/**
 * A fitted map from rows to the few coordinates in which their neighbours are sought.
 *
 * @param gradients if given, the raw rows are images, and their gradient histograms are projected
 * @param spherical whether a row is scaled to length 1 before the projection, and again after it
 * @param axes one row of weights for each coordinate
 * @param offsets what is added to each coordinate
 */
public record Projection(
    @Nullable GradientHistograms gradients, boolean spherical, DenseMatrix axes, float[] offsets) {
  /** The coordinates of rows, given as they were read and as they were preprocessed. */
  public DenseMatrix apply(Matrix raw, Matrix prepared, ExecutionContext context) {
    return project(gradients == null ? prepared : gradients.apply(raw, context), context);
  }

  /** The coordinates of preprocessed rows, or of gradient histograms. */
  public DenseMatrix project(Matrix features, ExecutionContext context) {
    DenseMatrix coordinates = PackedMatrix.transposeOf(axes).product(scaled(features, context));
    for (float[] row : coordinates.array()) {
      Kernels.addScaled(1, offsets, row, row.length);
    }
    return scaled(coordinates, context).toDense();
  }

  private Matrix scaled(Matrix rows, ExecutionContext context) {
    return spherical ? UnitLength.of(rows, context) : rows;
  }
}
