package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.convex.RowSubproblem;
import io.sparsefold.teacher.internal.kernels.Proximal;

/** Dual gradient ascent with the best fixed step: the paper's "DGA + s". */
final class DualFixedStep extends DualAscent {

  DualFixedStep(RowSubproblem row) {
    super(row);
  }

  @Override
  void ascend(float goal, int steps) {
    float length = 2 / (1 + condition());
    for (int step = 0; decode(image) > goal && step < steps; step++) {
      Proximal.toward(image, row.fitted, length, image);
    }
  }
}
