package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/** Skips through a row to its few small values. */
public final class VectorScan {
  private VectorScan() {}

  /**
   * The first place in a range whose value is at most the limit, or one past the range. It reads up
   * to a vector beyond {@code to}.
   */
  public static int firstAtMost(float[] values, int from, int to, float limit) {
    FloatVector limits = FloatVector.broadcast(SPECIES, limit);
    for (int i = from; i < to; i += LANES) {
      VectorMask<Float> small =
          FloatVector.fromArray(SPECIES, values, i).compare(VectorOperators.LE, limits);
      if (small.anyTrue()) {
        return i + small.firstTrue();
      }
    }
    return to;
  }
}
