package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.BlockProduct;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import java.util.function.Supplier;

/** Atoms, with the forms of them that solvers need. Immutable and thread-safe. */
public final class Dictionary {
  private static final int BLOCK = 64;

  /** The ratio of two atoms' lengths up to which one tolerance serves both. */
  private static final double EVEN_RATIO = 2;

  private final DenseMatrix atoms;
  private final PackedMatrix transposed;
  private final PackedMatrix gram;
  private final float[] energies;
  private final double[] squaredLengths;
  private final float longest;
  private final boolean uneven;
  private final float[] weights;
  private final Lazy<PackedMatrix> packed;
  private final Lazy<Double> largestEigenvalue;

  /** Work on one row, given its inner products with the atoms. */
  @FunctionalInterface
  public interface RowWork {
    /** Does the work. It may change the products, which are zero-padded to {@link #stride}. */
    void run(int row, float[] correlations);
  }

  private Dictionary(DenseMatrix atoms, ExecutionContext context) {
    this.atoms = atoms;
    this.transposed = PackedMatrix.transposeOf(atoms);
    PackedMatrix products = new PackedMatrix(atoms.rows(), atoms.rows());
    correlate(atoms, context, () -> (atom, row) -> products.setRow(atom, row, 0));
    this.gram = products;
    this.energies = new float[atoms.rows()];
    this.squaredLengths = new double[atoms.rows()];
    for (int k = 0; k < energies.length; k++) {
      energies[k] = products.get(k, k);
      for (double value : atoms.row(k)) {
        squaredLengths[k] += value * value;
      }
    }
    this.longest = (float) Math.sqrt(Kernels.largestMagnitude(energies, energies.length));
    double shortest = Arrays.stream(squaredLengths).filter(e -> e > 0).min().orElse(1);
    this.uneven = longest > EVEN_RATIO * Math.sqrt(shortest);
    this.weights = newWeights(0);
    this.packed = new Lazy<>(() -> PackedMatrix.of(atoms));
    this.largestEigenvalue = new Lazy<>(() -> Lanczos.largestEigenvalue(products));
  }

  /** Wraps atoms, one to a row, which must not change afterwards. */
  public static Dictionary of(DenseMatrix atoms) {
    return of(atoms, ExecutionContext.SERIAL);
  }

  /** As {@link #of(DenseMatrix)}, on several threads. */
  public static Dictionary of(DenseMatrix atoms, ExecutionContext context) {
    Require.between("atoms", atoms.rows(), 1, Limits.ATOMS);
    Limits.requireHeap(
        4.0 * atoms.rows() * (atoms.rows() + 2.0 * atoms.columns()),
        "a dictionary of " + atoms.rows() + " atoms of " + atoms.columns() + " values",
        "use fewer atoms");
    return new Dictionary(atoms, context);
  }

  /** D: one atom to a row. */
  public DenseMatrix atoms() {
    return atoms;
  }

  /** The number of atoms. */
  public int size() {
    return atoms.rows();
  }

  /** The width of an atom. */
  public int width() {
    return atoms.columns();
  }

  /** The length of an array that receives one value for each atom from a kernel. */
  public int stride() {
    return transposed.stride();
  }

  /** Dᵀ, for the inner products xDᵀ. */
  public PackedMatrix transposed() {
    return transposed;
  }

  /** D, for the reconstruction zD. */
  public PackedMatrix packed() {
    return packed.get();
  }

  /** DDᵀ. */
  public PackedMatrix gram() {
    return gram;
  }

  /** The length of the longest atom. */
  public float longest() {
    return longest;
  }

  /** An atom's inner product with itself, rounded as {@link #products} rounds the others. */
  public float energy(int atom) {
    return energies[atom];
  }

  /** An atom's squared length, in double. */
  public double squaredLength(int atom) {
    return squaredLengths[atom];
  }

  /** Sets out to the inner products of an atom with some others. */
  public void products(int atom, int[] others, int count, double[] out) {
    float[] all = gram.data();
    int row = gram.offset(atom);
    for (int i = 0; i < count; i++) {
      out[i] = all[row + others[i]];
    }
  }

  /** Whether the atoms differ so much in length that each needs a tolerance of its own. */
  public boolean uneven() {
    return uneven;
  }

  /**
   * The longest atom's length over each atom's, with a ridge added to their squares. The array is
   * zero-padded to the stride, and must not be changed.
   */
  public float[] weights(double ridge) {
    return ridge == 0 ? weights : newWeights(ridge);
  }

  private float[] newWeights(double ridge) {
    float[] ratios = new float[stride()];
    for (int k = 0; k < energies.length; k++) {
      double own = (energies[k] >= Float.MIN_NORMAL ? energies[k] : squaredLengths[k]) + ridge;
      ratios[k] =
          own > 0 ? (float) Math.min(Math.sqrt((longest * longest + ridge) / own), 1e38) : 1;
    }
    return ratios;
  }

  /** The largest eigenvalue of DDᵀ. */
  public double largestEigenvalue() {
    return largestEigenvalue.get();
  }

  /** Hands each row's xDᵀ to a worker, of which each thread makes one. */
  public void correlate(Matrix rows, ExecutionContext context, Supplier<RowWork> workers) {
    context.blocksWith(
        rows.rows(),
        BLOCK,
        () -> {
          RowWork worker = workers.get();
          BlockProduct product = new BlockProduct(transposed);
          float[][] block = new float[Math.min(BLOCK, rows.rows())][stride()];
          return (from, to) -> {
            product.multiply(rows, from, to, block);
            for (int i = from; i < to; i++) {
              worker.run(i, block[i - from]);
            }
          };
        });
  }
}
