package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSubproblem;

/**
 * Dual gradient ascent with the best fixed step, the paper's "DGA + s"; or accelerated by
 * Nesterov's constant momentum, its "NADGA".
 */
final class DualGradient extends DualAscent {
  private final boolean accelerated;
  private final float[] stepped;
  private final float[] lastStepped;

  DualGradient(RowSubproblem row, boolean accelerated) {
    super(row);
    this.accelerated = accelerated;
    stepped = accelerated ? row.newVector() : image;
    lastStepped = row.newVector();
  }

  @Override
  void ascend(float goal, int steps) {
    float root = (float) Math.sqrt(condition());
    float momentum = (root - 1) / (root + 1);
    float length = accelerated ? 1 / condition() : 2 / (1 + condition());
    row.copy(image, lastStepped);
    for (int step = 0; decode(image) > goal && step < steps; step++) {
      Proximal.toward(image, row.fitted, length, stepped);
      if (accelerated) {
        Proximal.toward(stepped, lastStepped, -momentum, image);
        row.copy(stepped, lastStepped);
      }
    }
  }
}
