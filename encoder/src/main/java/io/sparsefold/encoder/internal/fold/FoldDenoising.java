package io.sparsefold.encoder.internal.fold;

import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.Weights;

/**
 * How fold starts when it learns to restore rows. A threshold should then follow the noise and not
 * the row's size, and a code with many atoms must not be damped.
 */
public final class FoldDenoising {
  // Tuned on patches of train400 with a noise of 25, against set12.
  private static final float STEP_GAIN = 0.55f;
  private static final float PEAK = 0.3f;
  private static final float LOG_DAMPING = -3;
  private static final double FLOOR = 0.9;

  private FoldDenoising() {}

  /** Adapts the usual first weights to a corruption of this root mean square. */
  public static void adapt(Weights start, double deviation) {
    float[] values = start.values();
    for (int layer = 0; layer < start.spec().layers(); layer++) {
      int gains = start.spec().block("gains").row(layer);
      values[gains + Gain.DRIVE.column] *= STEP_GAIN;
      values[gains + Gain.FEEDBACK.column] *= STEP_GAIN;
      values[gains + Gain.PEAK.column] *= PEAK;
      values[gains + Gain.LOG_DAMPING.column] += LOG_DAMPING;
      values[gains + Gain.FLOOR.column] = (float) (FLOOR * deviation);
    }
  }
}
