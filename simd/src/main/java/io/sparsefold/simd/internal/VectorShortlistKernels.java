package io.sparsefold.simd.internal;

import static io.sparsefold.simd.internal.CacheLine.START;
import static io.sparsefold.simd.internal.Lanes.INTS;
import static io.sparsefold.simd.internal.Lanes.LANES;
import static io.sparsefold.simd.internal.Lanes.SPECIES;
import static io.sparsefold.simd.internal.Lanes.SWAP_1;
import static io.sparsefold.simd.internal.Lanes.SWAP_2;
import static io.sparsefold.simd.internal.Lanes.SWAP_4;
import static io.sparsefold.simd.internal.Lanes.SWAP_8;
import static io.sparsefold.simd.internal.Lanes.load;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Keeps sums in registers, and gives each lane a bucket. A load that is the second operand of a
 * product costs no instruction of its own.
 */
final class VectorShortlistKernels extends ShortlistKernels {

  private static final VectorSpecies<Short> SHORTS = SPECIES.withLanes(short.class);

  /** The low bits that are zero in any score, as a float. */
  private static final int SPARE = (1 << 13) - 1;

  @Override
  public int panel() {
    return 8 * LANES;
  }

  @Override
  public void addCombination(
      int[] offsets,
      float[] gains,
      int from,
      int to,
      float[] w,
      int start,
      float[] base,
      float[] out,
      int at) {
    FloatVector c0 = load(base, at);
    FloatVector c1 = load(base, at + LANES);
    FloatVector c2 = load(base, at + 2 * LANES);
    FloatVector c3 = load(base, at + 3 * LANES);
    FloatVector c4 = load(base, at + 4 * LANES);
    FloatVector c5 = load(base, at + 5 * LANES);
    FloatVector c6 = load(base, at + 6 * LANES);
    FloatVector c7 = load(base, at + 7 * LANES);
    for (int i = from; i < to; i++) {
      int k = start + offsets[i];
      FloatVector gain = FloatVector.broadcast(SPECIES, gains[i]);
      c0 = gain.fma(load(w, k), c0);
      c1 = gain.fma(load(w, k + LANES), c1);
      c2 = gain.fma(load(w, k + 2 * LANES), c2);
      c3 = gain.fma(load(w, k + 3 * LANES), c3);
      c4 = gain.fma(load(w, k + 4 * LANES), c4);
      c5 = gain.fma(load(w, k + 5 * LANES), c5);
      c6 = gain.fma(load(w, k + 6 * LANES), c6);
      c7 = gain.fma(load(w, k + 7 * LANES), c7);
    }
    c0.intoArray(out, at);
    c1.intoArray(out, at + LANES);
    c2.intoArray(out, at + 2 * LANES);
    c3.intoArray(out, at + 3 * LANES);
    c4.intoArray(out, at + 4 * LANES);
    c5.intoArray(out, at + 5 * LANES);
    c6.intoArray(out, at + 6 * LANES);
    c7.intoArray(out, at + 7 * LANES);
  }

  /**
   * JDK 17 has no vector conversion from float to int. But floats that are not negative order as
   * their bits do, and a score leaves room in those for its place in the bucket.
   */
  @Override
  public void bucketMaxima(float[] packed, int half, boolean signed, int[] keys) {

    for (int bucket = 0; bucket < keys.length; bucket += LANES) {
      maxima(packed, half, signed ? Integer.MAX_VALUE : -1, bucket, keys);
    }
    toKeys(keys, half);
  }

  private static void maxima(float[] packed, int half, int mask, int bucket, int[] keys) {
    int places = half / keys.length;
    IntVector masks = IntVector.broadcast(INTS, mask);
    FloatVector rounder = FloatVector.broadcast(SPECIES, ROUNDER);
    FloatVector shift = FloatVector.broadcast(SPECIES, 1f / FIELD);
    FloatVector field = FloatVector.broadcast(SPECIES, -FIELD);
    IntVector highs =
        IntVector.broadcast(INTS, -places); // So that no key comes of negative scores.

    IntVector lows = IntVector.zero(INTS);
    for (int left = places, j = bucket; left > 0; left--, j += keys.length) {
      IntVector place = IntVector.broadcast(INTS, left);
      FloatVector both = FloatVector.fromArray(SPECIES, packed, j);
      FloatVector high = both.fma(shift, rounder).sub(rounder);
      highs = high.reinterpretAsInts().and(masks).or(place).max(highs);
      lows = high.fma(field, both).reinterpretAsInts().and(masks).or(place).max(lows);
    }
    IntVector.broadcast(INTS, places).add(highs).max(lows).intoArray(keys, bucket);
  }

  private static void toKeys(int[] maxima, int half) {
    for (int bucket = 0; bucket < maxima.length; bucket += LANES) {
      IntVector best = IntVector.fromArray(INTS, maxima, bucket);
      IntVector score = best.and(~SPARE).reinterpretAsFloats().add(ROUNDER).reinterpretAsInts();
      best.and(SPARE)
          .mul(maxima.length)
          .add(ATOM_MASK - 2 * half - bucket)
          .sub(IntVector.fromArray(INTS, Lanes.INDICES, 0))
          .or(score.lanewise(LSHL, ATOM_BITS))
          .intoArray(maxima, bucket);
    }
  }

  @Override
  public int countAbove(int[] keys, int limit) {
    IntVector limits = IntVector.broadcast(INTS, limit);
    IntVector counts = IntVector.zero(INTS);
    for (int i = 0; i < keys.length; i += LANES) {
      IntVector margins = limits.sub(IntVector.fromArray(INTS, keys, i));
      counts = margins.lanewise(VectorOperators.LSHR, 31).add(counts);
    }
    return IntVector.zero(INTS).add(counts).reduceLanes(VectorOperators.ADD);
  }

  @Override
  public void quantize(float[] x, float scale, int half, short[] out, int at) {
    FloatVector scales = FloatVector.broadcast(SPECIES, scale);
    FloatVector rounder = FloatVector.broadcast(SPECIES, ROUNDER);
    IntVector mask = IntVector.broadcast(INTS, 0xFFFF);
    for (int k = 0; k < half; k += LANES) {
      FloatVector low = FloatVector.fromArray(SPECIES, x, k).mul(scales).add(rounder);
      FloatVector high = FloatVector.fromArray(SPECIES, x, half + k).mul(scales).add(rounder);
      high.reinterpretAsInts()
          .lanewise(LSHL, 16)
          .or(low.reinterpretAsInts().and(mask))
          .reinterpretAsShorts()
          .intoArray(out, at + 2 * k);
    }
  }

  @Override
  public void shortDots(int[] rows, int count, short[] w, int length, short[] x, int[] out) {
    for (int i = 0, last = count - 1; i < count; i += 4) {
      int at0 = rows[i] * length;
      int at1 = rows[Math.min(i + 1, last)] * length;
      int at2 = rows[Math.min(i + 2, last)] * length;
      int at3 = rows[Math.min(i + 3, last)] * length;
      shortTile(w, at0, at1, at2, at3, length, x, out, i);
    }
  }

  private static void shortTile(
      short[] w, int at0, int at1, int at2, int at3, int length, short[] x, int[] out, int to) {
    ShortVector zero = ShortVector.zero(SHORTS);
    ShortVector s0 = zero, s1 = zero, s2 = zero, s3 = zero;
    for (int k = SHORTS_START; k < SHORTS_START + length; k += 2 * LANES) {
      ShortVector part = ShortVector.fromArray(SHORTS, x, k);
      s0 = part.mul(ShortVector.fromArray(SHORTS, w, at0 + k)).add(s0);
      s1 = part.mul(ShortVector.fromArray(SHORTS, w, at1 + k)).add(s1);
      s2 = part.mul(ShortVector.fromArray(SHORTS, w, at2 + k)).add(s2);
      s3 = part.mul(ShortVector.fromArray(SHORTS, w, at3 + k)).add(s3);
    }
    out[to] = zero.add(s0).reduceLanes(VectorOperators.ADD);
    out[to + 1] = zero.add(s1).reduceLanes(VectorOperators.ADD);
    out[to + 2] = zero.add(s2).reduceLanes(VectorOperators.ADD);
    out[to + 3] = zero.add(s3).reduceLanes(VectorOperators.ADD);
  }

  @Override
  public float addThenDot(float[] w, int added, float gain, int next, float[] x, int length) {
    FloatVector gains = FloatVector.broadcast(SPECIES, gain);
    FloatVector even = FloatVector.zero(SPECIES);
    FloatVector odd = even;
    for (int k = 0; k < length; k += 2 * LANES) {
      FloatVector first =
          gains.fma(
              FloatVector.fromArray(SPECIES, w, added + k), FloatVector.fromArray(SPECIES, x, k));
      FloatVector second =
          gains.fma(
              FloatVector.fromArray(SPECIES, w, added + k + LANES),
              FloatVector.fromArray(SPECIES, x, k + LANES));
      even = first.fma(FloatVector.fromArray(SPECIES, w, next + k), even);
      odd = second.fma(FloatVector.fromArray(SPECIES, w, next + k + LANES), odd);
      first.intoArray(x, k);
      second.intoArray(x, k + LANES);
    }
    FloatVector all =
        FloatVector.zero(SPECIES).add(even).add(odd); // Lanes.sum: see the package's rules.
    all = LANES > 8 ? all.add(all.rearrange(SWAP_8)) : all;
    all = LANES > 4 ? all.add(all.rearrange(SWAP_4)) : all;
    all = all.add(all.rearrange(SWAP_2));
    return all.add(all.rearrange(SWAP_1)).lane(0);
  }

  @Override
  public void signedKeys(float[] scores, float scale, int from, int to, int[] keys) {
    IntVector lanes = IntVector.fromArray(INTS, Lanes.INDICES, 0);
    for (int j = from; j < to; j += LANES) {
      load(scores, j - from)
          .mul(scale)
          .add(ROUNDER)
          .reinterpretAsInts()
          .lanewise(LSHL, SIGNED_ATOM_BITS)
          .or(lanes.add(j))
          .intoArray(keys, START + j);
    }
  }

  @Override
  public int subtractThenMax(int[] bytes, int at, int gain, int[] keys, boolean signed) {
    int quarter = (keys.length - START) / 4;
    IntVector gains = IntVector.broadcast(INTS, gain);
    IntVector zero = IntVector.zero(INTS);
    IntVector most = zero;
    IntVector least = zero;
    for (int j = START; j < START + quarter; j += LANES) {
      IntVector four = IntVector.fromArray(INTS, bytes, at + j - START);
      IntVector k0 = IntVector.fromArray(INTS, keys, j).sub(four.lanewise(ASHR, 24).mul(gains));
      IntVector k1 =
          IntVector.fromArray(INTS, keys, quarter + j)
              .sub(four.lanewise(LSHL, 8).lanewise(ASHR, 24).mul(gains));
      IntVector k2 =
          IntVector.fromArray(INTS, keys, 2 * quarter + j)
              .sub(four.lanewise(LSHL, 16).lanewise(ASHR, 24).mul(gains));
      IntVector k3 =
          IntVector.fromArray(INTS, keys, 3 * quarter + j)
              .sub(four.lanewise(LSHL, 24).lanewise(ASHR, 24).mul(gains));
      k0.intoArray(keys, j);
      k1.intoArray(keys, quarter + j);
      k2.intoArray(keys, 2 * quarter + j);
      k3.intoArray(keys, 3 * quarter + j);
      most = k0.max(k1).max(k2.max(k3)).max(most);
      least = k0.min(k1).min(k2.min(k3)).min(least);
    }
    int high = zero.max(most).reduceLanes(VectorOperators.MAX);
    int low = zero.min(least).reduceLanes(VectorOperators.MIN);
    return signed && -low > high ? low : high;
  }
}
