package io.sparsefold.core.internal.kernels;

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
 * atoms. The few atoms whose bounds reach the best so far are looked at exactly; when they become
 * many, ẑ catches up.
 */
public final class CorrelationBounds {
  private static final PricingKernels KERNELS = KernelProvider.get().pricing();

  /** The most atoms. */
  public static final int MAX_ATOMS = PricingKernels.MAX_BOUNDED;

  /** ẑ catches up once one atom in so many needs an exact look. */
  private static final int ATOMS_PER_LOOK = 160;

  /** As an atom's m, this puts its bound below all others. */
  private static final float EXCLUDED = -1e30f;

  /** A bound on the rounding in a stale correlation, over the code's ℓ1 norm. */
  private static final float ROUNDING = 2e-6f;

  private static final int SAMPLES = 16;
  private static final int START = PricingKernels.START;

  private final PackedMatrix gram;
  private final int mask;
  private final float[] targets;
  private final float[] correlations;
  private final float[] squares;
  private final float[] change;
  private final int[] scratch = new int[Simd.padded(1)];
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
      append(active[size], values[size], 0);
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
    // The slope only keeps the active atoms out.
    float slight = 1e-12f * (mass + 1e-9f);
    int first =
        size < count
            ? append(active[size], values[size], slight)
            : KERNELS.applyRow(
                gram.data(), gram.offset(0), 0, 0, correlations, squares, mask, slight);
    return search(first, values, Math.max(slight, (float) Math.sqrt(lag)), ROUNDING * mass);
  }

  /** Starts from the atom whose stale correlation is largest, and looks at all that may beat it. */
  private int search(int first, float[] values, float lag, float noise) {
    float largest = squares[START + first] >= 0 ? Math.max(0, exact(first, values)) : 0;
    int best = largest > 0 ? first : -1;
    // √m ≤ m/2t + t/2 for any t, which spares the pass a root, and is tight for a typical m.
    float typical = typicalRoot();
    float slope = lag / (2 * typical);
    float limit = largest - noise - lag * typical / 2;
    int found = KERNELS.listAbove(correlations, squares, mask, slope, limit, scratch, candidates);
    looks = 0;
    for (int i = 0; i < found; i++) {
      int atom = candidates[i];
      float root = (float) Math.sqrt(squares[START + atom]);
      if (atom != first
          && atom < gram.rows()
          && PricingKernels.bound(correlations[START + atom], root, mask, lag) + noise > largest) {
        float correlation = exact(atom, values);
        looks++;
        if (correlation > largest || (correlation == largest && atom < best)) {
          largest = correlation;
          best = atom;
        }
      }
    }
    return best;
  }

  private float exact(int atom, float[] values) {
    float[] products = gram.data();
    float even = size % 2 == 0 ? 0 : values[0] * products[offsets[0] + atom];
    float odd = 0;
    for (int i = size % 2; i < size; i += 2) {
      even += values[i] * products[offsets[i] + atom];
      odd += values[i + 1] * products[offsets[i + 1] + atom];
    }
    return Float.intBitsToFloat(Float.floatToRawIntBits(targets[atom] - even - odd) & mask);
  }

  /** Applies an atom's row, and returns the atom whose bound is about the largest. */
  private int append(int atom, float value, float slope) {
    atoms[size] = atom;
    offsets[size] = gram.offset(atom);
    stale[size++] = value;
    squares[START + atom] = EXCLUDED;
    return KERNELS.applyRow(
        gram.data(), gram.offset(atom), value, 1, correlations, squares, mask, slope);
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
