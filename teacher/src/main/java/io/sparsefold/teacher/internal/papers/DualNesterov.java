package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.convex.RowSubproblem;
import io.sparsefold.teacher.internal.kernels.Proximal;

/** Dual gradient ascent with Nesterov's constant momentum: the paper's "NADGA". */
final class DualNesterov extends DualAscent {
  private final float[] stepped;
  private final float[] lastStepped;

  DualNesterov(RowSubproblem row) {
    super(row);
    stepped = row.newVector();
    lastStepped = row.newVector();
  }

  @Override
  void ascend(float goal, int steps) {
    float root = (float) Math.sqrt(condition());
    float momentum = (root - 1) / (root + 1);
    float length = 1 / condition();
    row.copy(image, lastStepped);
    for (int step = 0; decode(image) > goal && step < steps; step++) {
      Proximal.toward(image, row.fitted, length, stepped);
      Proximal.toward(stepped, lastStepped, -momentum, image);
      row.copy(stepped, lastStepped);
    }
  }
}
