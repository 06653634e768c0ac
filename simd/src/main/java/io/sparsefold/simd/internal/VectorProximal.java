package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;
import static io.sparsefold.simd.internal.VectorRows.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Proximal gradient steps for an ℓ1 term whose slopes are floor and ceiling, on whole arrays. */
public final class VectorProximal {
  private static final VectorSpecies<Integer> INTS = SPECIES.withLanes(int.class);

  private VectorProximal() {}

  /** Sets out to a·x + b·y. */
  public static void mix(float a, float[] x, float b, float[] y, float[] out) {
    FloatVector first = FloatVector.broadcast(SPECIES, a);
    FloatVector second = FloatVector.broadcast(SPECIES, b);
    for (int i = 0; i < out.length; i += LANES) {
      load(x, i).fma(first, load(y, i).mul(second)).intoArray(out, i);
    }
  }

  /** Sets out to from + gain·(to − from). */
  public static void toward(float[] from, float[] to, float gain, float[] out) {
    FloatVector gains = FloatVector.broadcast(SPECIES, gain);
    for (int i = 0; i < out.length; i += LANES) {
      FloatVector base = load(from, i);
      load(to, i).sub(base).fma(gains, base).intoArray(out, i);
    }
  }

  /** Sets out to code + rate·pull, shrunk. */
  public static void step(
      float[] code, float[] pull, float rate, float floor, float ceiling, float[] out) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector rates = FloatVector.broadcast(SPECIES, rate);
    FloatVector floors = FloatVector.broadcast(SPECIES, floor);
    FloatVector ceilings = FloatVector.broadcast(SPECIES, ceiling);
    for (int i = 0; i < out.length; i += LANES) {
      FloatVector z = load(code, i);
      FloatVector force = load(pull, i);
      FloatVector up = force.sub(ceilings).fma(rates, z);
      FloatVector down = force.sub(floors).fma(rates, z);
      zero.blend(up, zero.lt(up)).blend(down, down.lt(zero)).intoArray(out, i);
    }
  }

  /** The sum of axis·(moved − code), and of axis² where moved is not zero. */
  public static void along(float[] axis, float[] code, float[] moved, float[] sums) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector shift = zero;
    FloatVector weight = zero;
    for (int i = 0; i < axis.length; i += LANES) {
      FloatVector u = load(axis, i);
      FloatVector z = load(moved, i);
      shift = z.sub(load(code, i)).fma(u, shift);
      weight = u.blend(zero, z.eq(zero)).fma(u, weight);
    }
    sums[0] = VectorRows.sum(shift);
    sums[1] = VectorRows.sum(weight);
  }

  /** Sets pull to linear − fitted − stiffness·code, and returns the largest violation. */
  public static float measure(
      float[] linear,
      float[] fitted,
      float stiffness,
      float[] code,
      float floor,
      float ceiling,
      float[] pull) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector stiff = FloatVector.broadcast(SPECIES, -stiffness);
    FloatVector floors = FloatVector.broadcast(SPECIES, floor);
    FloatVector ceilings = FloatVector.broadcast(SPECIES, ceiling);
    IntVector largest = IntVector.zero(INTS);
    for (int i = 0; i < pull.length; i += LANES) {
      FloatVector z = load(code, i);
      FloatVector force = z.fma(stiff, load(linear, i).sub(load(fitted, i)));
      force.intoArray(pull, i);
      FloatVector above = force.sub(ceilings);
      FloatVector below = floors.sub(force);
      largest =
          largest
              .max(above.blend(above.abs(), zero.lt(z)).reinterpretAsInts())
              .max(below.blend(below.abs(), z.lt(zero)).reinterpretAsInts());
    }
    return Float.intBitsToFloat(largest.reduceLanes(VectorOperators.MAX));
  }
}
