package io.sparsefold.teacher.internal.papers;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.teacher.internal.convex.Proximal;
import io.sparsefold.teacher.internal.convex.RowSubproblem;

/**
 * Dual gradient ascent with Barzilai-Borwein steps: the paper's "DGA + s_BB". As there, the
 * curvature doubles until the dual improves by enough (SpaRSA with M = 0, σ = 1e-4 and η = 2).
 */
final class DualBarzilaiBorwein extends DualAscent {
  private static final float SUFFICIENT_DECREASE = 1e-4f;

  // The point μ = x − wD, and its gradient (z − w)D, each by its weights and its image.
  private final float[] weights;
  private final float[] gradient;
  private final float[] gradientImage;

  private final float[] trial;
  private final float[] lastCode;
  private final float[] change;

  DualBarzilaiBorwein(RowSubproblem row) {
    super(row);
    weights = row.newVector();
    gradient = row.newVector();
    gradientImage = row.newVector();
    trial = row.newVector();
    lastCode = row.newVector();
    change = row.newVector();
  }

  @Override
  void ascend(float goal, int steps) {
    float safe = condition();
    float curvature = safe / 4;
    row.copy(row.code, weights);
    float violation = decode(image);
    for (int step = 0; violation > goal && step < steps; step++) {
      Proximal.mix(1, row.code, -1, weights, gradient);
      Proximal.mix(1, row.fitted, -1, image, gradientImage);
      float slope = row.dot(gradient, gradientImage);
      row.copy(row.code, lastCode);
      float length;
      float moved;
      do {
        length = 1 / (1 + curvature);
        moved = length * length * slope;
        Proximal.mix(length, gradientImage, 1, image, trial);
        violation = decode(trial);
        Proximal.mix(1, row.code, -1, lastCode, change);
        curvature = 2 * curvature + Float.MIN_NORMAL;
      } while (violation > goal
          && length * safe > 1
          && !(quadraticTerm() + moved / 2 <= (1 - SUFFICIENT_DECREASE / 2) * length * slope));
      row.copy(trial, image);
      Kernels.addScaled(length, gradient, weights, row.length);
      float seen = -length * row.dot(gradientImage, change) / moved;
      curvature = moved > 0 ? Math.max(0.01f, Math.min(seen, safe)) : safe;
    }
  }

  /** How far the conjugate term lies above its tangent, summed so that nothing cancels. */
  private float quadraticTerm() {
    float sum = row.ridge / 2 * row.dot(change, change);
    for (int i = 0, count = row.list(lastCode); i < count; i++) {
      int k = row.used[i];
      if (lastCode[k] * row.code[k] <= 0) {
        float was = lastCode[k] > 0 ? row.proximal.ceiling() : row.proximal.floor();
        sum += lastCode[k] * (was - (dualImage[k] - row.ridge * row.code[k]));
      }
    }
    return sum;
  }
}
