package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.Shrink;
import java.util.Arrays;

/**
 * Sparsefold's own cell. Each layer has its own thresholds and {@link Gain}s:
 *
 * <pre>
 * v = drive·xW + feedback·zS + code·z + earlierCode·z′ + momentum·v′ + mean·m
 * t = max(0, θ + floor + peak·max|v| + against·√g₊ + for·√g₋)
 * z = sign(v) · min(|v|, slope·(|v| − t))   where |v| > t, else 0
 * </pre>
 *
 * <p>z′ is the code before z, v′ is the last layer's v, and m and g are the neighbours' mean code
 * and votes. The share of the peak keeps inner codes sparse on rows of any size. The slope lets the
 * activation run from a soft threshold, as the lasso's, to a hard one, as SRSC's.
 */
public final class FoldCell implements Cell {
  private final Shrink shrink;
  private final boolean neighbors;
  private final float[][] thresholds;
  private final float[][] gains;
  private final float[] slopes;

  FoldCell(Weights weights, Shrink shrink) {
    this.shrink = shrink;
    this.neighbors = weights.layout().neighbors();
    this.gains = weights.matrix("gains").array();
    this.thresholds = weights.matrix("theta").array();
    this.slopes = new float[gains.length];
    for (int layer = 0; layer < gains.length; layer++) {
      thresholds[layer] = Arrays.copyOf(thresholds[layer], shrink.length());
      slopes[layer] = (float) StrictMath.exp(gain(layer, Gain.LOG_SLOPE));
    }
  }

  /** One of a layer's gains. */
  public float gain(int layer, Gain gain) {
    return gains[layer][gain.column];
  }

  /** The slope of a layer's activation. */
  public float slope(int layer) {
    return slopes[layer];
  }

  /** The threshold that an atom met in a traced layer, before it was held to zero or more. */
  public float threshold(int layer, int atom, Trace trace) {
    Neighborhood near = trace.neighborhood;
    return thresholds[layer][atom]
        + gain(layer, Gain.AGAINST) * near.against[atom]
        + gain(layer, Gain.FOR) * near.inFavor[atom]
        + shift(layer, trace.stage(layer));
  }

  private float shift(int layer, Stage stage) {
    return gain(layer, Gain.FLOOR) + gain(layer, Gain.PEAK) * stage.peak;
  }

  @Override
  public void step(int layer, float[] drive, float[] feedback, Trace trace) {
    Stage last = trace.stage(layer - 1);
    Stage next = trace.stage(layer);
    float[] value = next.before;
    shrink.mix(
        gain(layer, Gain.DRIVE),
        drive,
        gain(layer, Gain.FEEDBACK),
        feedback,
        gain(layer, Gain.MOMENTUM),
        last.before,
        value);
    float[] bars = thresholds[layer];
    if (neighbors) {
      Neighborhood near = trace.neighborhood;
      Kernels.addScaled(gain(layer, Gain.MEAN), near.mean, value, value.length);
      float against = gain(layer, Gain.AGAINST);
      shrink.mix(
          1, bars, against, near.against, gain(layer, Gain.FOR), near.inFavor, trace.thresholds);
      bars = trace.thresholds;
    }
    last.addTo(gain(layer, Gain.CODE), value);
    trace.stage(layer - 2).addTo(gain(layer, Gain.EARLIER_CODE), value);

    next.peak = shrink.peak(value);
    float shift = shift(layer, next);
    next.count = shrink.passing(value, bars, shift, next.atoms);
    float slope = slopes[layer];
    for (int i = 0; i < next.count; i++) {
      int atom = next.atoms[i];
      float magnitude = Math.abs(value[atom]);
      float ramp = slope * (magnitude - Math.max(0, bars[atom] + shift));
      next.values[i] = Math.copySign(Math.min(magnitude, ramp), value[atom]);
    }
  }
}
