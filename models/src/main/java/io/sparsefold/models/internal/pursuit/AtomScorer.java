package io.sparsefold.models.internal.pursuit;

import static io.sparsefold.simd.internal.ShortlistKernels.ATOM_BITS;
import static io.sparsefold.simd.internal.ShortlistKernels.ATOM_MASK;
import static io.sparsefold.simd.internal.ShortlistKernels.FIELD;
import static io.sparsefold.simd.internal.ShortlistKernels.MAX_SCORE;
import static io.sparsefold.simd.internal.ShortlistKernels.ROUNDER;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Scores every atom against a residual r, as rPᵀWᵀ, and lists the best. Immutable.
 *
 * <p>Scores only rank atoms, so 12 bits are enough. Both rPᵀ and W are rounded to integers that are
 * so small that two atoms share each float of W, and no sum leaves its field. That halves the
 * product, and makes it exact on any machine. Leaving out the small values of rPᵀ nearly halves it
 * again.
 *
 * <p>The top-k selection has two stages: atoms are dealt into buckets, and the best of each bucket
 * compete. There are several times more buckets than places, so few good atoms meet in one.
 */
public final class AtomScorer {
  /** The most inputs of W. With more, rounding would blur the scores. */
  public static final int MAX_RANK = 1024;

  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();

  /** The length of W's longest row once it is rounded: about the root of the largest score. */
  private static final double WEIGHT_LENGTH = 45;

  /** Each this many places in the shortlist get {@link #BUCKETS} buckets. */
  private static final int PLACES = 48;

  private static final int BUCKETS = 128;

  /** The share of the best score that makes a candidate one of the leaders. */
  public static final double LEAD = 0.875;

  /**
   * Inputs below this multiple of their root mean square are skipped: about half, which hold 7% of
   * the energy.
   */
  private static final double NEGLIGIBLE = 0.65;

  /** With fewer values in W, skipping inputs saves too little. */
  private static final int LARGE = 1 << 16;

  private final @Nullable DenseMatrix projection;
  private final DenseMatrix weights;
  private final int shortlist;
  private final boolean signed;
  private final int buckets;
  private final int half;
  private final float inputLength;
  private final float floor;
  private final PanelMatrix packed;

  /**
   * A scorer.
   *
   * @param projection P, with one row for each input of W; null for the identity
   * @param weights W, with one row for each atom, and at most {@link #MAX_RANK} columns
   * @param shortlist the most atoms in a list
   * @param signed whether a score counts by its magnitude; if not, negative ones are never listed
   */
  public AtomScorer(
      @Nullable DenseMatrix projection, DenseMatrix weights, int shortlist, boolean signed) {
    this.projection = projection;
    this.weights = rounded(weights);
    this.shortlist = Math.min(shortlist, weights.rows());
    this.signed = signed;
    this.buckets =
        BUCKETS * Math.min(ceilDiv(this.shortlist, PLACES), ceilDiv(weights.rows(), BUCKETS));
    this.half = buckets * ceilDiv(weights.rows(), 2 * buckets);
    // By Cauchy and Schwarz no score overflows, even if every input is rounded away from zero.
    this.inputLength =
        (float) (MAX_SCORE / Math.max(1, longest(this.weights)) - 0.51 * Math.sqrt(rank()));
    this.floor =
        (long) atoms() * rank() < LARGE
            ? 0
            : (float) (NEGLIGIBLE * inputLength / Math.sqrt(rank()));
    this.packed = new PanelMatrix(rank(), half);
    for (int j = 0; j < atoms(); j++) {
      packed.addToColumn(j % half, j < half ? FIELD : 1, this.weights.row(j));
    }
  }

  /** P, or null for the identity. */
  public @Nullable DenseMatrix projection() {
    return projection;
  }

  /** W, as integers. */
  public DenseMatrix weights() {
    return weights;
  }

  /** The length to which rPᵀ is scaled before it is rounded. */
  public float inputLength() {
    return inputLength;
  }

  /** A rounded input of at most this magnitude counts as zero. */
  public float inputFloor() {
    return floor;
  }

  /** The number of buckets. Atom j lies in bucket j modulo this. */
  public int buckets() {
    return buckets;
  }

  /** The most atoms in a list. */
  public int shortlist() {
    return shortlist;
  }

  /** Scratch space for so many residuals at a time. */
  public Worker worker(int rows) {
    return new Worker(rows);
  }

  private int atoms() {
    return weights.rows();
  }

  private int rank() {
    return weights.columns();
  }

  private static DenseMatrix rounded(DenseMatrix weights) {
    double scale = WEIGHT_LENGTH / Math.max(Double.MIN_NORMAL * 1e3, longest(weights));
    float[][] rounded = new float[weights.rows()][weights.columns()];
    for (int j = 0; j < rounded.length; j++) {
      float[] row = weights.row(j);
      for (int i = 0; i < row.length; i++) {
        rounded[j][i] = (float) Math.rint(scale * row[i]);
      }
    }
    return DenseMatrix.of(rounded, weights.columns());
  }

  private static double longest(DenseMatrix rows) {
    return Arrays.stream(rows.array()).mapToDouble(UnitAtoms::length).max().orElse(0);
  }

  private static int ceilDiv(int a, int b) {
    return (a + b - 1) / b;
  }

  /** Scores batches of residuals. Not thread-safe. */
  public final class Worker implements Scores {
    private final float[] rounded = new float[rank()];
    private final PanelMatrix.Row[] inputs;
    private final int[] keys = new int[buckets];

    private Worker(int rows) {
      inputs = new PanelMatrix.Row[rows];
      Arrays.setAll(inputs, i -> packed.new Row());
    }

    /** The residuals come as rPᵀ. */
    @Override
    public void score(float[][] residuals, int count) {
      for (int i = 0; i < count; i++) {
        round(residuals[i], rounded);
        inputs[i].set(rounded, floor);
      }
      packed.multiply(inputs, count);
    }

    @Override
    public void list(int residual, Candidates out) {
      KERNELS.bucketMaxima(inputs[residual].product, half, signed, keys);
      int count = selectKeys();
      int top = 0;
      for (int i = 0; i < count; i++) {
        top = Math.max(top, keys[i]);
      }
      int lead = (int) (LEAD * (top >> ATOM_BITS)) << ATOM_BITS;
      int[] listed = out.atoms;
      int size = 0;
      int leaders = 0;
      for (int i = 0, atoms = atoms(); i < count; i++) {
        int atom = ATOM_MASK - (keys[i] & ATOM_MASK);
        if (atom < atoms) { // Not padding.
          int leads = (lead - 1 - keys[i]) >>> 31;
          int place = size + (leaders - size) * leads; // A branch would be mispredicted.
          listed[size++] = listed[place];
          listed[place] = atom;
          leaders += leads;
        }
      }
      out.size = size;
      out.leaders = leaders;
    }

    /** Moves the largest keys that are not negative to the front, and returns their number. */
    private int selectKeys() {
      int limit = -1;
      int above = keys.length;
      for (int bit = (FIELD / 4) << ATOM_BITS; bit > ATOM_MASK && above != shortlist; bit >>= 1) {
        above = KERNELS.countAbove(keys, limit + bit);
        limit += bit & ((shortlist - 1 - above) >> 31);
      }
      int count = 0;
      for (int key : keys) {
        keys[count] = key;
        count += (limit - key) >>> 31;
      }
      while (count > shortlist) { // Equal scores reach across the limit.
        int least = 0;
        for (int i = 1; i < count; i++) {
          least = keys[i] < keys[least] ? i : least;
        }
        keys[least] = keys[--count];
      }
      return count;
    }

    private void round(float[] input, float[] out) {
      int rank = rank();
      float energy = Kernels.dot(input, input, rank);
      float scale = energy > 1e-30f ? inputLength / (float) Math.sqrt(energy) : 0;
      for (int i = 0; i < rank; i++) {
        out[i] = (input[i] * scale + ROUNDER) - ROUNDER;
      }
    }
  }
}
