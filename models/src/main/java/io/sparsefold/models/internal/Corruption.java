package io.sparsefold.models.internal;

import io.sparsefold.core.internal.Require;
import java.util.SplittableRandom;

/**
 * What is done to the rows that an encoder learns to restore.
 *
 * @param noise the standard deviation of added Gaussian noise, in the raw rows' units
 * @param drop the share of the values that go missing
 */
public record Corruption(double noise, double drop) implements Config {
  /** Checks the ranges. */
  public Corruption {
    Require.that(noise >= 0 && noise < 1e12, "`noise`", "from 0 to 1e12", noise);
    Require.that(drop >= 0 && drop < 1, "`drop`", "at least 0 and below 1", drop);
  }

  /** A copy of the values with noise, and with NaN for those that go missing. */
  public float[] apply(float[] clean, SplittableRandom random) {
    float[] values = clean.clone();
    for (int i = 0; i < values.length; i++) {
      if (drop > 0 && random.nextDouble() < drop) {
        values[i] = Float.NaN;
      } else if (noise > 0) {
        values[i] += (float) (noise * random.nextGaussian());
      }
    }
    return values;
  }
}
