package io.sparsefold.encoder.internal.fold;

import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;

/** The last layer's cut, and a gain that is multiplied into that layer's own weights. */
public final class FoldOutput {
  /** The cuts to try, as shares of a true code's length. They date from the work on USPS. */
  private static final double[] CUTS = {0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.12};

  private FoldOutput() {}

  /** The same network with each cut that is worth trying, for codes of this typical length. */
  public static List<Weights> thresholds(Weights trained, double unit) {
    int cut = trained.spec().block("gains").row(trained.spec().layers() - 1) + Gain.CUT.column;
    return Arrays.stream(CUTS)
        .mapToObj(
            share -> {
              float[] values = trained.values().clone();
              values[cut] = (float) (share * unit);
              return new Weights(trained.spec(), values);
            })
        .toList();
  }

  /** The value, the threshold and the cut all grow by the gain, and the damping stays as it was. */
  public static Weights scaled(Weights trained, double gain) {
    NetworkSpec spec = trained.spec();
    float[] values = trained.values().clone();
    int last = spec.layers() - 1;
    NetworkSpec.Block theta = spec.block("theta");
    for (int at = theta.row(last); at < theta.row(last + 1); at++) {
      values[at] *= (float) gain;
    }
    int gains = spec.block("gains").row(last);
    for (Gain linear :
        EnumSet.complementOf(EnumSet.of(Gain.PEAK, Gain.LOG_SLOPE, Gain.LOG_DAMPING))) {
      if (linear.isIn(spec)) {
        values[gains + linear.column] *= (float) gain;
      }
    }
    if (last > 0) { // The damping is relative to the first layer's peak, which has not grown.
      values[gains + Gain.LOG_DAMPING.column] -= (float) StrictMath.log(gain);
    }
    return new Weights(spec, values);
  }
}
