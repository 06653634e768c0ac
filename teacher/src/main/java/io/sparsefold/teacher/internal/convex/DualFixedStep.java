package io.sparsefold.teacher.internal.convex;

import io.sparsefold.teacher.internal.kernels.Proximal;

/** Dual gradient ascent with the best fixed step: the paper's "DGA + s". */
final class DualFixedStep extends DualAscent {
  private final float[] image;

  DualFixedStep(RowSubproblem row) {
    super(row);
    image = row.newVector();
  }

  @Override
  void ascend(float goal, int steps) {
    float length = 2 / (1 + condition());
    row.copy(row.fitted, image);
    for (int step = 0; decode(image) > goal && step < steps; step++) {
      Proximal.toward(image, row.fitted, length, image);
    }
  }
}
