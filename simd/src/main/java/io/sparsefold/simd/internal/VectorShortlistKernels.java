package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.Lanes.INTS;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;
import static io.sparsefold.simd.internal.Lanes.SWAP_1;
import static io.sparsefold.simd.internal.Lanes.SWAP_2;
import static io.sparsefold.simd.internal.Lanes.SWAP_4;
import static io.sparsefold.simd.internal.Lanes.SWAP_8;
import static io.sparsefold.simd.internal.Lanes.load;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/** Gives each lane a bucket, and shares the horizontal sums among four inner products. */
final class VectorShortlistKernels extends ShortlistKernels {
  /** The low bits that are zero in any score, as a float. */
  private static final int SPARE = (1 << 13) - 1;

  private static final VectorMask<Float> ODD_LANES = VectorMask.fromLong(SPECIES, 0xAAAA);
  private static final VectorMask<Float> ODD_PAIRS = VectorMask.fromLong(SPECIES, 0xCCCC);

  /** Panels are read in order and stay in the first cache: 15% faster than a packed matrix. */
  @Override
  public void multiply(float[][] a, int count, int depth, float[] w, int columns, float[][] out) {
    for (int column = 0; column < columns; column += 2 * LANES) {
      for (int row = 0; row < count; row += TILE) {
        tile(a, row, depth, w, offset(0, column, depth), out, column);
      }
    }
  }

  private static void tile(
      float[][] a, int row, int depth, float[] w, int start, float[][] out, int column) {
    float[] a0 = a[row];
    float[] a1 = a[row + 1];
    float[] a2 = a[row + 2];
    float[] a3 = a[row + 3];
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    FloatVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    for (int k = 0; k < depth; k++) {
      FloatVector w0 = load(w, start + k * PANEL);
      FloatVector w1 = load(w, start + LANES + k * PANEL);
      FloatVector x0 = FloatVector.broadcast(SPECIES, a0[k]);
      c00 = w0.fma(x0, c00);
      c01 = w1.fma(x0, c01);
      FloatVector x1 = FloatVector.broadcast(SPECIES, a1[k]);
      c10 = w0.fma(x1, c10);
      c11 = w1.fma(x1, c11);
      FloatVector x2 = FloatVector.broadcast(SPECIES, a2[k]);
      c20 = w0.fma(x2, c20);
      c21 = w1.fma(x2, c21);
      FloatVector x3 = FloatVector.broadcast(SPECIES, a3[k]);
      c30 = w0.fma(x3, c30);
      c31 = w1.fma(x3, c31);
    }
    c00.intoArray(out[row], column);
    c01.intoArray(out[row], column + LANES);
    c10.intoArray(out[row + 1], column);
    c11.intoArray(out[row + 1], column + LANES);
    c20.intoArray(out[row + 2], column);
    c21.intoArray(out[row + 2], column + LANES);
    c30.intoArray(out[row + 3], column);
    c31.intoArray(out[row + 3], column + LANES);
  }

  /**
   * JDK 17 has no vector conversion from float to int. But floats that are not negative order as
   * their bits do, and a score leaves room in those for its place in the bucket.
   */
  @Override
  public void bucketMaxima(float[] packed, int half, boolean signed, int[] keys) {
    int buckets = keys.length;
    int places = half / buckets;
    IntVector mask = IntVector.broadcast(INTS, signed ? Integer.MAX_VALUE : -1);
    for (int bucket = 0; bucket < buckets; bucket += LANES) {
      IntVector highs = IntVector.zero(INTS);
      IntVector lows = highs;
      IntVector left = IntVector.broadcast(INTS, places);
      for (int j = bucket; j < half; j += buckets) {
        FloatVector both = load(packed, j);
        FloatVector high = both.fma(1f / FIELD, ROUNDER).sub(ROUNDER);
        FloatVector low = high.fma(FloatVector.broadcast(SPECIES, -FIELD), both);
        highs = highs.max(high.reinterpretAsInts().and(mask).or(left.add(places)));
        lows = lows.max(low.reinterpretAsInts().and(mask).or(left));
        left = left.sub(1);
      }
      highs.max(lows).intoArray(keys, bucket);
    }
    toKeys(keys, half);
  }

  private static void toKeys(int[] maxima, int half) {
    for (int bucket = 0; bucket < maxima.length; bucket += LANES) {
      IntVector best = IntVector.fromArray(INTS, maxima, bucket);
      IntVector score = best.and(~SPARE).reinterpretAsFloats().add(ROUNDER).reinterpretAsInts();
      best.and(SPARE)
          .mul(maxima.length)
          .add(ATOM_MASK - 2 * half - bucket)
          .sub(IntVector.fromArray(INTS, Lanes.INDICES, 0))
          .or(score.lanewise(VectorOperators.LSHL, ATOM_BITS))
          .intoArray(maxima, bucket);
    }
  }

  @Override
  public int countAbove(int[] keys, int limit) {
    IntVector limits = IntVector.broadcast(INTS, limit);
    IntVector counts = IntVector.zero(INTS);
    for (int i = 0; i < keys.length; i += LANES) {
      IntVector margins = limits.sub(IntVector.fromArray(INTS, keys, i));
      counts = counts.add(margins.lanewise(VectorOperators.LSHR, 31));
    }
    return counts.reduceLanes(VectorOperators.ADD);
  }

  @Override
  public void dots(
      int[] rows, int count, float[] w, int start, int stride, float[] x, int length, float[] out) {
    for (int i = 0, last = count - 1; i < count; i += 4) {
      int at0 = start + rows[i] * stride;
      int at1 = start + rows[Math.min(i + 1, last)] * stride;
      int at2 = start + rows[Math.min(i + 2, last)] * stride;
      int at3 = start + rows[Math.min(i + 3, last)] * stride;
      FloatVector s0 = FloatVector.zero(SPECIES);
      FloatVector s1 = s0, s2 = s0, s3 = s0;
      for (int k = 0; k < length; k += LANES) {
        FloatVector part = load(x, k);
        s0 = load(w, at0 + k).fma(part, s0);
        s1 = load(w, at1 + k).fma(part, s1);
        s2 = load(w, at2 + k).fma(part, s2);
        s3 = load(w, at3 + k).fma(part, s3);
      }
      // Lane l ends with sum l modulo 4. Each is added up in the same order, wherever it stands.
      FloatVector s01 = s0.blend(s1, ODD_LANES).add(s1.blend(s0, ODD_LANES).rearrange(SWAP_1));
      FloatVector s23 = s2.blend(s3, ODD_LANES).add(s3.blend(s2, ODD_LANES).rearrange(SWAP_1));
      FloatVector all = s01.blend(s23, ODD_PAIRS).add(s23.blend(s01, ODD_PAIRS).rearrange(SWAP_2));
      FloatVector eight = LANES > 4 ? all.add(all.rearrange(SWAP_4)) : all;
      (LANES > 8 ? eight.add(eight.rearrange(SWAP_8)) : eight).intoArray(out, i);
    }
  }
}
