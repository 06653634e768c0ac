package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;
import static io.sparsefold.simd.internal.Lanes.INTS;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;
import static io.sparsefold.simd.internal.Lanes.load;
import static io.sparsefold.simd.internal.Lanes.sum;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** The exact solvers' inner loops, without branches. */
final class VectorProximalKernels extends ProximalKernels {
  @Override
  public void mix(float a, float[] x, float b, float[] y, float[] out) {
    FloatVector first = FloatVector.broadcast(SPECIES, a);
    FloatVector second = FloatVector.broadcast(SPECIES, b);
    for (int i = 0; i < out.length; i += LANES) {
      load(x, i).fma(first, load(y, i).mul(second)).intoArray(out, i);
    }
  }

  @Override
  public void toward(float[] from, float[] to, float gain, float[] out) {
    FloatVector gains = FloatVector.broadcast(SPECIES, gain);
    for (int i = 0; i < out.length; i += LANES) {
      FloatVector base = load(from, i);
      load(to, i).sub(base).fma(gains, base).intoArray(out, i);
    }
  }

  @Override
  public void step(
      float[] code, float[] descent, float rate, float floor, float ceiling, float[] out) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector rates = FloatVector.broadcast(SPECIES, rate);
    FloatVector floors = FloatVector.broadcast(SPECIES, floor);
    FloatVector ceilings = FloatVector.broadcast(SPECIES, ceiling);
    for (int i = 0; i < out.length; i += LANES) {
      FloatVector z = load(code, i);
      FloatVector d = load(descent, i);
      FloatVector up = d.sub(ceilings).fma(rates, z);
      FloatVector down = d.sub(floors).fma(rates, z);
      zero.blend(up, zero.lt(up)).blend(down, down.lt(zero)).intoArray(out, i);
    }
  }

  @Override
  public void along(float[] axis, float[] code, float[] moved, float[] sums) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector shift = zero;
    FloatVector weight = zero;
    for (int i = 0; i < axis.length; i += LANES) {
      FloatVector u = load(axis, i);
      FloatVector z = load(moved, i);
      shift = z.sub(load(code, i)).fma(u, shift);
      weight = u.blend(zero, z.eq(zero)).fma(u, weight);
    }
    sums[0] = sum(shift);
    sums[1] = sum(weight);
  }

  @Override
  public float measure(
      float[] linear,
      float[] fitted,
      float ridge,
      float[] code,
      float floor,
      float ceiling,
      float[] descent) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector minusRidge = FloatVector.broadcast(SPECIES, -ridge);
    FloatVector floors = FloatVector.broadcast(SPECIES, floor);
    FloatVector ceilings = FloatVector.broadcast(SPECIES, ceiling);
    IntVector largest = IntVector.zero(INTS);
    for (int i = 0; i < descent.length; i += LANES) {
      FloatVector z = load(code, i);
      FloatVector d = z.fma(minusRidge, load(linear, i).sub(load(fitted, i)));
      d.intoArray(descent, i);
      FloatVector above = d.sub(ceilings);
      FloatVector below = floors.sub(d);
      largest =
          largest
              .max(above.blend(above.abs(), zero.lt(z)).reinterpretAsInts())
              .max(below.blend(below.abs(), z.lt(zero)).reinterpretAsInts());
    }
    return Float.intBitsToFloat(largest.reduceLanes(VectorOperators.MAX));
  }

  @Override
  public void iterate(
      float[] matrix, int size, int stride, Pooling pool, int steps, float[] path, float[] peaks) {
    float[] offsets = pool.offsets(), cutoffs = pool.cutoffs(), fallbacks = pool.fallbacks();
    int rows = (size + 3) & -4;
    FloatVector thresholds = FloatVector.broadcast(SPECIES, pool.threshold());
    IntVector masks = IntVector.broadcast(INTS, pool.mask());
    IntVector signs = IntVector.broadcast(INTS, Integer.MIN_VALUE);
    IntVector magnitudes = IntVector.broadcast(INTS, Integer.MAX_VALUE);
    // One loop over steps and columns together: short nested loops cost more than their bodies.
    for (int from = START, column = 0, end = START + steps * stride; from < end; ) {
      FloatVector a = load(offsets, column);
      FloatVector b = FloatVector.zero(SPECIES);
      FloatVector c = b;
      FloatVector d = b;
      for (int i = 0, at = START + column; i != rows; i += 4, at += 4 * stride) {
        a = load(matrix, at).fma(broadcast(path[from + i]), a);
        b = load(matrix, at + stride).fma(broadcast(path[from + i + 1]), b);
        c = load(matrix, at + 2 * stride).fma(broadcast(path[from + i + 2]), c);
        d = load(matrix, at + 3 * stride).fma(broadcast(path[from + i + 3]), d);
      }
      IntVector moved = a.add(b).add(c.add(d)).reinterpretAsInts();
      FloatVector shrunk = moved.and(masks).reinterpretAsFloats().sub(thresholds);
      FloatVector signed = shrunk.reinterpretAsInts().or(moved.and(signs)).reinterpretAsFloats();
      FloatVector next =
          load(fallbacks, column)
              .blend(signed, shrunk.compare(VectorOperators.GT, load(cutoffs, column)));
      next.intoArray(path, from + stride + column);
      next.reinterpretAsInts()
          .and(magnitudes)
          .max(load(peaks, START + column).reinterpretAsInts())
          .reinterpretAsFloats()
          .intoArray(peaks, START + column);
      column += LANES;
      if (column >= rows) {
        column = 0;
        from += stride;
      }
    }
  }

  private static FloatVector broadcast(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
