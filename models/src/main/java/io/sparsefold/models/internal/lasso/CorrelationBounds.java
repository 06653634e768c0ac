package io.sparsefold.models.internal.lasso;

import static io.sparsefold.simd.internal.CacheLine.START;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.PricingKernels;
import java.util.Arrays;

/**
 * Finds the atom that correlates most with a pursuit's residual, without updating every correlation
 * at every step. Atoms have length 1 here. Not thread-safe.
 *
 * <p>Each step changes the value of every active atom, but mostly that of the new one. So only the
 * new atom's row of the Gram matrix G is applied, and the correlations are those of a stale code ẑ.
 * By Cauchy and Schwarz, atom j's is off by at most ‖z − ẑ‖·√mⱼ, where mⱼ sums Gᵢⱼ² over the active
 * atoms. The few atoms whose bounds reach the best are looked at exactly; when they become many, ẑ
 * catches up.
 */
public final class CorrelationBounds {
  private static final PricingKernels KERNELS = KernelProvider.get().pricing();

  /** ẑ catches up once one atom in so many needs an exact look. */
  private static final int ATOMS_PER_LOOK = 100;

  /**
   * The first search reaches this share of a typical bound below the strongest stale correlation.
   */
  private static final float GUESS = 0.3f;

  /** As an atom's m, this puts its bound below all others. */
  private static final float EXCLUDED = -1e30f;

  /** A bound on the rounding in a stale correlation, over the code's ℓ1 norm. */
  private static final float ROUNDING = 2e-6f;

  private static final int SAMPLES = 16;

  private final PackedMatrix gram;
  private final int mask;
  private final float[] targets;
  private final float[] correlations;
  private final float[] squares;
  private final float[] change;
  private final int[] scratch;
  private final int[] candidates;

  // One value for each active atom.
  private final int[] atoms;
  private final int[] offsets;
  private final float[] stale;
  private final float[] lags;

  private int size;
  private int looks;

  /** For the Gram matrix of atoms of length 1 or 0, and codes with at most so many. */
  public CorrelationBounds(PackedMatrix gram, boolean nonNegative, int capacity) {
    this.gram = gram;
    mask = nonNegative ? -1 : Integer.MAX_VALUE;
    targets = new float[gram.stride()];
    correlations = new float[START + gram.stride()];
    squares = new float[START + gram.stride()];
    scratch = new int[gram.stride() / Integer.SIZE + 17];
    change = new float[gram.stride()];

    candidates = new int[gram.stride() + 1];
    atoms = new int[capacity];
    offsets = new int[capacity];
    stale = new float[capacity];
    lags = new float[capacity];
  }

  /** Turns to a row, whose correlations with the atoms are the products of two arrays. */
  public void start(float[] products, float[] weights) {
    for (int j = 0; j < targets.length; j++) {
      targets[j] = products[j] * weights[j];
    }
    restart();
  }

  /** The inactive atom with the largest correlation, given the code; −1 if none has one above 0. */
  public int best(int[] active, float[] values, int count) {
    if (count < size || !Arrays.equals(active, 0, size, atoms, 0, size)) {
      restart();
    }
    while (size < count - 1) {
      append(active[size], values[size]);
    }
    float mass = 0;
    float lag = 0;
    for (int i = 0; i < size; i++) {
      lags[i] = values[i] - stale[i];
      lag += lags[i] * lags[i];
    }
    for (int i = 0; i < count; i++) {
      mass += Math.abs(values[i]);
    }
    if (looks * ATOMS_PER_LOOK > gram.rows()) {
      gram.combine(atoms, lags, size, change);
      Kernels.addScaled(-1, change, 0, correlations, START, change.length);
      System.arraycopy(values, 0, stale, 0, size);
      lag = 0;
    }
    float strongest =
        size < count
            ? append(active[size], values[size])
            : Kernels.largestMagnitude(correlations, correlations.length);
    // Above 0, the lag keeps the active atoms out.
    lag = Math.max(1e-12f * (mass + 1e-9f), (float) Math.sqrt(lag));
    float typical = typicalRoot();
    float noise = ROUNDING * mass;
    // The best is seldom far below the strongest stale one. If it is, a second search is sure.
    float guess = strongest - GUESS * lag * typical - noise;
    long best = search(guess - noise, lag, typical, values);

    if (correlation(best) < guess) {
      best = search(correlation(best) - noise, lag, typical, values);
    }
    return correlation(best) > 0 ? Integer.MAX_VALUE - (int) best : -1;
  }

  /**
   * Looks at every atom whose correlation may reach a floor. Returns a key that orders atoms by
   * their correlation, and equal ones by falling number.
   */
  private long search(float floor, float lag, float typical, float[] values) {
    // √m ≤ m/2t + t/2 for any t, which spares the pass a root, and is tight for a typical m.
    float limit = 0.999999f * floor - lag * typical / 2;
    looks =
        KERNELS.listAbove(
            correlations, squares, mask, lag / (2 * typical), limit, scratch, candidates);
    float[] products = gram.data();
    long best = 0;
    for (int k = 0; k < looks; k += 2) { // Two sums at a time do not wait for each other.
      int first = candidates[k];
      int second = candidates[Math.min(k + 1, looks - 1)];
      float firstSum = targets[first];
      float secondSum = targets[second];
      for (int i = 0; i < size; i++) {
        firstSum -= values[i] * products[offsets[i] + first];
        secondSum -= values[i] * products[offsets[i] + second];
      }
      best = larger(best, larger(key(first, firstSum), key(second, secondSum)));
    }
    return best;
  }

  private long key(int atom, float correlation) {
    long bits = Math.max(0, Float.floatToRawIntBits(correlation) & mask);
    return bits << Integer.SIZE | (Integer.MAX_VALUE - atom);
  }

  private static float correlation(long key) {
    return Float.intBitsToFloat((int) (key >> Integer.SIZE));
  }

  /** JDK 17 compiles {@code Math.max} of longs to a branch. */
  private static long larger(long a, long b) {
    return a - ((a - b) & ((a - b) >> 63));
  }

  /** Applies an atom's row, and returns the strongest stale correlation. */
  private float append(int atom, float value) {
    atoms[size] = atom;
    offsets[size] = gram.offset(atom);
    stale[size++] = value;
    squares[START + atom] = EXCLUDED;
    return KERNELS.applyRow(gram.data(), gram.offset(atom), value, correlations, squares, mask);
  }

  private float typicalRoot() {
    float sum = 0;
    for (int i = 0; i < SAMPLES; i++) {
      float square = squares[START + i * (gram.rows() / SAMPLES)];
      sum += square > 0 ? square : 0;
    }
    return 0.01f + 1.2f * (float) Math.sqrt(sum / SAMPLES);
  }

  private void restart() {
    System.arraycopy(targets, 0, correlations, START, targets.length);
    Arrays.fill(squares, 0);
    size = 0;
    looks = 0;
  }
}
