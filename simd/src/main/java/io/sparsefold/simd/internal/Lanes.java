package io.sparsefold.simd.internal;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The one vector shape that the kernels use: the machine's widest, up to 512 bits. */
public final class Lanes {
  static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  static final int LANES = SPECIES.length();

  /** The bit that stands for each of 32 lanes. */
  static final int[] BITS = IntStream.range(0, Integer.SIZE).map(lane -> 1 << lane).toArray();

  private Lanes() {}

  /** Floats in a vector. */
  public static int count() {
    return LANES;
  }
}
