package io.sparsefold.images.internal.restore;

/** The range of an image's known samples, which decides the types that can hold them. */
final class SampleRange {
  private static final float WHITE = 255;

  /** Fractions that span fewer levels than this would be flattened by rounding. */
  private static final int FEWEST_LEVELS = 16;

  private float low = Float.POSITIVE_INFINITY;
  private float high = Float.NEGATIVE_INFINITY;
  private boolean whole = true;
  private long count;

  /** The summed squares of how far the samples lie outside 0 to 255. */
  private double excess;

  void add(float sample) {
    low = Math.min(low, sample);
    high = Math.max(high, sample);
    whole &= sample == Math.rint(sample);
    double outside = Math.max(0, Math.max(-sample, sample - WHITE));
    excess += outside * outside;
    count++;
  }

  /** Whether some sample is black or white, as clipping leaves it. */
  boolean isSaturated() {
    return low <= 0 || high >= WHITE;
  }

  /** Whether the samples are of an image that runs from 0 to 255, plus noise of some deviation. */
  boolean fitsEightBits(double noise) {
    double reach = 0.5 + 6 * noise;
    return (whole || high - low >= FEWEST_LEVELS)
        && low >= -reach
        && high <= WHITE + reach
        && excess <= (double) count * (0.25 + noise * noise);
  }

  /** Whether float32 rounds the samples by more than a thousandth of their standard deviation. */
  boolean isFlattened(double contrast) {
    float step = Math.ulp(Math.max(-low, high));
    return step > (whole ? 1 : 0) && step > 1e-3 * contrast && (contrast > 0 || whole);
  }

  @Override
  public String toString() {
    return "from " + low + " to " + high;
  }
}
