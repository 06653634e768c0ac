package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.StageProgress;
import io.sparsefold.core.internal.kernels.BlockProduct;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Atoms, with the forms of them that solvers need. Immutable and thread-safe. */
public final class Dictionary implements AtomLengths {
  /** The rows that {@link #correlate} multiplies at a time. */
  public static final int BLOCK = 64;

  /** The number of atoms from which their inner products outgrow a processor's caches. */
  public static final int LARGE = 1024;

  /** The ratio of two atoms' lengths up to which one tolerance serves both. */
  private static final double EVEN_RATIO = 2;

  /** The share of the heap that a Gram matrix may take where one can do without. */
  private static final double OPTIONAL_HEAP_SHARE = 0.3;

  private final DenseMatrix atoms;
  private final PackedMatrix transposed;
  private final float[] energies;
  private final double[] squaredLengths;
  private final float longest;
  private final boolean uneven;
  private final float[] weights;
  private final Lazy<PackedMatrix> gram;
  private final Lazy<PackedMatrix> packed;
  private final Lazy<Double> largestEigenvalue;
  private @Nullable PackedMatrix cosines;
  private @Nullable QuantizedGram quantizedGram;

  /** Work on a block of rows, given their inner products with the atoms. */
  @FunctionalInterface
  public interface BlockWork {
    /** Does the work. It may change the products, which are zero-padded to {@link #stride}. */
    void run(int from, int to, float[][] correlations);
  }

  private Dictionary(DenseMatrix atoms, ExecutionContext context) {
    this.atoms = atoms;
    this.transposed = newMatrix(atoms.columns());
    for (int first = 0; first < size(); first += 16) { // A cache line of the result at a time.
      for (int j = 0; j < width(); j++) {
        for (int k = first; k < Math.min(size(), first + 16); k++) {
          transposed.data()[transposed.offset(j) + k] = atoms.row(k)[j];
        }
      }
    }
    this.gram = new Lazy<>(() -> newGram(context));
    this.energies = new float[size()];
    this.squaredLengths = new double[size()];
    for (int k = 0; k < energies.length; k++) {
      float energy = large() ? Kernels.dot(atoms.row(k), atoms.row(k), width()) : gram().get(k, k);
      energies[k] = energy;
      squaredLengths[k] = energy > 1e-30f ? energy : RowOps.energy(atoms.row(k), width());
    }
    this.longest = (float) Math.sqrt(Kernels.largestMagnitude(energies, energies.length));
    double shortest = Arrays.stream(squaredLengths).filter(e -> e > 0).min().orElse(1);
    this.uneven = longest > EVEN_RATIO * Math.sqrt(shortest);
    this.weights = newWeights(0);
    this.packed = new Lazy<>(() -> PackedMatrix.of(atoms));
    this.largestEigenvalue =
        new Lazy<>(
            () ->
                Lanczos.largestEigenvalue(large() && width() < size() ? frameOperator() : gram()));
  }

  /** Wraps atoms, one to a row, which must not change afterwards. */
  public static Dictionary of(DenseMatrix atoms) {
    return of(atoms, ExecutionContext.SERIAL);
  }

  /** As {@link #of(DenseMatrix)}, on several threads. */
  public static Dictionary of(DenseMatrix atoms, ExecutionContext context) {
    Require.between("atoms", atoms.rows(), 1, Limits.ATOMS);
    Limits.requireHeap(
        8.0 * atoms.rows() * atoms.columns(),
        "a dictionary of " + atoms.rows() + " atoms of " + atoms.columns() + " values",
        "lower `atoms`");
    return new Dictionary(atoms, context);
  }

  /** D: one atom to a row. */
  public DenseMatrix atoms() {
    return atoms;
  }

  @Override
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

  /** Whether there are {@link #LARGE} atoms or more. */
  public boolean large() {
    return size() >= LARGE;
  }

  /** DDᵀ; refused if it is too large. */
  public PackedMatrix gram() {
    return gram.get();
  }

  /** The cosines between the atoms; 0 for an atom of length 0. */
  public synchronized PackedMatrix cosines(ExecutionContext context) {
    if (cosines == null) {
      Limits.requireHeap(4.0 * size() * size(), "comparing " + size() + " atoms", "lower `atoms`");
      PackedMatrix matrix = newMatrix(size());
      double[] inverses =
          Arrays.stream(squaredLengths).map(e -> e > 0 ? 1 / Math.sqrt(e) : 0).toArray();
      correlateAtoms(
          context,
          (products, atom) -> {
            for (int k = 0; k < inverses.length; k++) {
              products[k] = (float) (products[k] * inverses[atom] * inverses[k]);
            }
            matrix.setRow(atom, products, 0);
          });
      cosines = matrix;
    }
    return cosines;
  }

  /** DDᵀ in 16 bits, or null if it is too large. */
  public synchronized @Nullable QuantizedGram quantizedGram(ExecutionContext context) {
    boolean fits = 2.0 * size() * size() <= OPTIONAL_HEAP_SHARE * Runtime.getRuntime().maxMemory();
    if (quantizedGram == null && fits && size() <= Limits.GRAM_ATOMS) {
      QuantizedGram quantized = new QuantizedGram(squaredLengths);
      correlateAtoms(context, (products, atom) -> quantized.setRow(atom, products));
      quantizedGram = quantized;
    }
    return quantizedGram;
  }

  @Override
  public float longest() {
    return longest;
  }

  @Override
  public float energy(int atom) {
    return energies[atom];
  }

  /** An atom's squared length, which does not underflow. */
  public double squaredLength(int atom) {
    return squaredLengths[atom];
  }

  @Override
  public boolean uneven() {
    return uneven;
  }

  @Override
  public float[] weights(double ridge) {
    return ridge == 0 ? weights : newWeights(ridge);
  }

  private float[] newWeights(double ridge) {
    float[] ratios = new float[stride()];
    for (int k = 0; k < energies.length; k++) {
      double own = squaredLengths[k] + ridge;
      ratios[k] =
          own > 0 ? (float) Math.min(Math.sqrt((longest * longest + ridge) / own), 1e38) : 1;
    }
    return ratios;
  }

  /** The largest eigenvalue of DDᵀ. */
  public double largestEigenvalue() {
    return largestEigenvalue.get();
  }

  /** Hands each block's XDᵀ to a worker, of which each thread makes one. */
  public void correlate(Matrix rows, ExecutionContext context, Supplier<BlockWork> workers) {
    context.blocksWith(
        rows.rows(),
        BLOCK,
        () -> {
          BlockWork worker = workers.get();
          BlockProduct product = new BlockProduct(transposed);
          float[][] block = new float[Math.min(BLOCK, rows.rows())][stride()];
          return (from, to) -> {
            product.multiply(rows, from, to, block);
            worker.run(from, to, block);
          };
        });
  }

  private PackedMatrix newMatrix(int rows) {
    return large() ? PackedMatrix.staggered(rows, size()) : new PackedMatrix(rows, size());
  }

  private PackedMatrix newGram(ExecutionContext context) {
    String what = "this solver or encoder keeps the inner products of all " + size() + " atoms";
    String cure = "lower `atoms`, or use `method=omp` or `method=lasso` with its own solver";
    if (size() > Limits.GRAM_ATOMS) {
      throw new InputException(what + ", and so takes at most " + Limits.GRAM_ATOMS + ": " + cure);
    }
    Limits.requireHeap(4.0 * size() * (size() + 2.0 * width()), what + ", which", cure);
    PackedMatrix matrix = newMatrix(size());
    correlateAtoms(context, (products, atom) -> matrix.setRow(atom, products, 0));
    return matrix;
  }

  private void correlateAtoms(ExecutionContext context, ObjIntConsumer<float[]> rows) {
    StageProgress progress = new StageProgress(context, "comparing the atoms", size());
    BlockWork work =
        (from, to, products) -> {
          for (int atom = from; atom < to; atom++) {
            rows.accept(products[atom - from], atom);
          }
          progress.add(to - from);
        };
    correlate(atoms, context, () -> work);
  }

  /** DᵀD, which has the same nonzero eigenvalues as DDᵀ. */
  private PackedMatrix frameOperator() {
    return PackedMatrix.of(packed().product(atoms.transposed()));
  }
}
