package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.SymmetricEigen;
import io.sparsefold.teacher.internal.convex.GaussSeidelSweep;
import io.sparsefold.teacher.internal.convex.IterativeMethod;
import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSubproblem;

/**
 * FISTA on the dual, in the metric M = I + DᵀD/a: the paper's "DFISTA". The momentum restarts when
 * it points downhill. Points are held along the dictionary's principal axes, where M is diagonal
 * whatever the row's ridge.
 */
final class DualFista extends DualAscent {
  private final Axes axes;
  private final Momentum momentum = new Momentum();

  // One value for each axis.
  private final float[] inverseMetric;
  private final float[] point;
  private final float[] ahead;
  private final float[] gradient;

  /** The atoms' coordinates on their principal axes, and the energy along each axis. */
  private record Axes(PackedMatrix atoms, PackedMatrix transposed, float[] energies) {}

  private DualFista(RowSubproblem row, Axes axes) {
    super(row);
    this.axes = axes;
    inverseMetric = new float[axes.atoms().stride()];
    point = new float[inverseMetric.length];
    ahead = new float[inverseMetric.length];
    gradient = new float[inverseMetric.length];
  }

  static IterativeMethod.Start prepare(CodingTask task) {
    Axes axes = axesOf(task.dictionary());
    return GaussSeidelSweep.of(row -> new DualFista(row, axes));
  }

  @Override
  void ascend(float goal, int steps) {
    for (int j = 0; j < axes.energies().length; j++) {
      inverseMetric[j] = row.ridge / (row.ridge + axes.energies()[j]);
    }
    reconstruct(point);
    System.arraycopy(point, 0, ahead, 0, point.length);
    momentum.restart();
    for (int step = 0; decode(image) > goal && step < steps; step++) {
      reconstruct(gradient);
      Kernels.addScaled(-1, ahead, gradient, point.length);
      for (int j = 0; j < point.length; j++) {
        ahead[j] += inverseMetric[j] * gradient[j];
      }
      Proximal.mix(1, ahead, -1, point, point);
      if (Kernels.dot(gradient, point, point.length) < 0) {
        momentum.restart();
      }
      Proximal.mix(momentum.next(), point, 1, ahead, gradient);
      System.arraycopy(ahead, 0, point, 0, point.length);
      System.arraycopy(gradient, 0, ahead, 0, point.length);
      axes.transposed().multiply(ahead, image);
    }
  }

  /** Sets out to zD. */
  private void reconstruct(float[] out) {
    axes.atoms().combine(row.used, row.values, row.list(row.code), out);
  }

  /** Decomposes the smaller of DᵀD and DDᵀ. */
  private static Axes axesOf(Dictionary dictionary) {
    DenseMatrix atoms = dictionary.atoms();
    boolean overcomplete = dictionary.size() > dictionary.width();
    DenseMatrix rows = overcomplete ? atoms : atoms.transposed();
    SymmetricEigen eigen =
        SymmetricEigen.ofProduct(rows, rows, new float[rows.columns()], ExecutionContext.SERIAL);
    float[] energies = new float[rows.columns()];
    for (int j = 0; j < energies.length; j++) {
      energies[j] = (float) Math.max(0, eigen.values()[j]);
      float[] axis = eigen.vectors().row(j);
      Kernels.scale(overcomplete ? 1 : (float) Math.sqrt(energies[j]), axis, axis, axis.length);
    }
    DenseMatrix coordinates = overcomplete ? eigen.rotate(atoms) : eigen.vectors().transposed();
    return new Axes(PackedMatrix.of(coordinates), PackedMatrix.transposeOf(coordinates), energies);
  }
}
