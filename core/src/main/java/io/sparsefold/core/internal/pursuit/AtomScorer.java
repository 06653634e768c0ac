package io.sparsefold.core.internal.pursuit;

import static io.sparsefold.simd.internal.ShortlistKernels.ATOM_BITS;
import static io.sparsefold.simd.internal.ShortlistKernels.ATOM_MASK;
import static io.sparsefold.simd.internal.ShortlistKernels.FIELD;
import static io.sparsefold.simd.internal.ShortlistKernels.MAX_SCORE;
import static io.sparsefold.simd.internal.ShortlistKernels.ROUNDER;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.Simd;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Scores every atom against a residual r, as rPᵀWᵀ, and lists the best. Immutable.
 *
 * <p>Scores only rank atoms, so 12 bits are enough. Both rPᵀ and W are rounded to integers that are
 * so small that two atoms share each float of W, and no sum leaves its field. That halves the
 * product, and makes it exact on any machine.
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

  private final @Nullable DenseMatrix projection;
  private final DenseMatrix weights;
  private final int shortlist;
  private final boolean signed;
  private final int buckets;
  private final int half;
  private final float inputLength;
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
  public final class Worker {
    private final float[][] inputs;
    private final float[][] scores;
    private final int[] keys = new int[buckets];

    private Worker(int rows) {
      inputs = new float[PanelMatrix.tiled(rows)][Simd.padded(rank())];
      scores = packed.newProducts(rows);
    }

    /** Scores the first rPᵀ of an array. Their squares must neither overflow nor vanish. */
    public void score(float[][] residuals, int count) {
      for (int i = 0; i < count; i++) {
        round(residuals[i], inputs[i]);
      }
      packed.multiply(inputs, count, scores);
    }

    /**
     * Lists the best atoms for one of those residuals, by bucket, and returns their number.
     *
     * @param out room for one more atom than a list can have
     */
    public int list(int residual, int[] out) {
      KERNELS.bucketMaxima(scores[residual], half, signed, keys);
      int limit = limit();
      int count = 0;
      for (int key : keys) {
        out[count] = key;
        count += (limit - key) >>> 31;
      }
      int real = 0;
      for (int i = 0, atoms = atoms(); i < count; i++) {
        int atom = ATOM_MASK - (out[i] & ATOM_MASK);
        out[real] = atom;
        real += (atom - atoms) >>> 31;
      }
      return real;
    }

    /** Bisects for a value that as many keys exceed as the list has places. Keys are distinct. */
    private int limit() {
      int limit = 0;
      for (int bit = (FIELD / 4) << ATOM_BITS; bit > 0; bit >>= 1) {
        int above = KERNELS.countAbove(keys, limit + bit - 1);
        if (above == shortlist) {
          return limit + bit - 1;
        }
        limit += bit & ((shortlist - above) >> 31);
      }
      return limit - 1;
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
