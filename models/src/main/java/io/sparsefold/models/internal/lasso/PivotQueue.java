package io.sparsefold.models.internal.lasso;

import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShrinkKernels;

/**
 * Gives atoms by falling violation of their optimality condition, as {@link Pivot} gives the first.
 * It keeps the best of each chunk of atoms, and searches a chunk again once that one is taken. Not
 * thread-safe.
 */
public final class PivotQueue {
  private static final ShrinkKernels KERNELS = KernelProvider.get().shrinkage();

  /** The atoms that share a key. */
  private static final int CHUNK = 128;

  /** The share of a violation that its key may lose. */
  public static final double TRUNCATION = CHUNK * 0x1p-23;

  private final float[] fitted;
  private final int mask;
  private final float threshold;
  private final float[] weights;
  private final int[] keys;
  private float[] target = {};
  private int top;

  /** Ranks by (|target − fitted| − threshold) × weight. The weights have a padded length. */
  public PivotQueue(float[] fitted, boolean nonNegative, float threshold, float[] weights) {
    this.fitted = fitted;
    this.mask = nonNegative ? -1 : Integer.MAX_VALUE;
    this.threshold = threshold;
    this.weights = weights;
    this.keys = new int[(weights.length + CHUNK - 1) / CHUNK];
  }

  /** Ranks all atoms, as the arrays are now. */
  public void rank(float[] newTarget) {
    target = newTarget;
    search(0, weights.length);
  }

  /** The first atom. */
  public int atom() {
    return top * CHUNK + (keys[top] & (CHUNK - 1));
  }

  /** Its violation; 0 if no atom has one. */
  public float violation() {
    return Float.intBitsToFloat(keys[top] & -CHUNK);
  }

  /** Moves on to the next atom, once the caller has set the first one's weight to 0. */
  public void advance() {
    search(top * CHUNK, Math.min(weights.length, (top + 1) * CHUNK));
  }

  private void search(int from, int to) {
    for (int first = from; first < to; first += CHUNK) {
      int end = Math.min(to, first + CHUNK);
      keys[first / CHUNK] =
          KERNELS.largestKey(target, fitted, mask, threshold, weights, first, end, CHUNK - 1);
    }
    long best = 0;
    for (int chunk = 0; chunk < keys.length; chunk++) {
      best = Math.max(best, (long) keys[chunk] << Integer.SIZE | chunk);
    }
    top = (int) best;
  }
}
