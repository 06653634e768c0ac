package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;

/** Adam's update in one pass over memory. */
public final class VectorAdam {
  private VectorAdam() {}

  /** As {@code Adam.update}, on a whole number of vectors. */
  public static void update(
      float[] gradient,
      float scale,
      float[] moments,
      float[] sizes,
      float gain,
      float beta1,
      float beta2,
      float epsilon,
      int from,
      int to) {
    int squares = gradient.length;
    for (int i = from; i < to; i += LANES) {
      FloatVector g = load(gradient, i).mul(scale).add(epsilon * epsilon);
      FloatVector mean = load(moments, i).sub(g).mul(beta1).add(g);
      FloatVector square = load(moments, squares + i).mul(beta2).add(g.mul(g).mul(1 - beta2));
      mean.intoArray(moments, i);
      square.intoArray(moments, squares + i);
      mean.mul(load(sizes, i)).mul(gain).div(square.sqrt().add(epsilon)).intoArray(gradient, i);
    }
  }

  private static FloatVector load(float[] a, int at) {
    return FloatVector.fromArray(SPECIES, a, at);
  }
}
