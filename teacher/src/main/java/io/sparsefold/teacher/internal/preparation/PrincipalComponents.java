package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The directions in which rows have the most energy. Narrow rows get the eigenvectors of XᵀX. Wide
 * ones get randomised subspace iteration (Halko, Martinsson and Tropp 2011), which forms no such
 * matrix and leaves sparse rows sparse, even when they are centred.
 */
public final class PrincipalComponents {
  private static final int NARROW = 512;
  private static final int AFFORDABLE = 1280;
  private static final int PASSES = 7;
  private static final int BLOCK = 256;

  private final Matrix rows;
  private final float[] center;
  private final double energy;
  private final SplittableRandom random;
  private final ExecutionContext context;

  /** Directions, by falling energy. */
  private record Spectrum(double[] energies, float[][] directions) {}

  /** Prepares to find the components of rows, about their mean or about zero. */
  public PrincipalComponents(Matrix rows, boolean centered, long seed, ExecutionContext context) {
    Moments moments = Moments.of(rows);
    this.rows = rows;
    this.center = centered ? moments.center() : new float[rows.columns()];
    this.energy = rows.rows() * (centered ? moments.variance() : moments.energy());
    this.random = new SplittableRandom(seed);
    this.context = context;
  }

  /** So many components or, below 1, the fewest that hold that share of the energy. */
  public DenseMatrix leading(double wanted) {
    int width = rows.columns();
    int most = Math.min(width, rows.rows());
    Require.that(
        wanted <= most,
        "pca",
        "at most " + most + ", the number of " + (most == width ? "columns" : "rows"),
        (long) wanted);
    for (int rank = wanted < 1 ? 100 : (int) wanted; ; rank *= 2) {
      int sketch = Math.min(most, rank + rank / 4 + 12);
      boolean whole = sketchSavesNothing(wanted, sketch);
      Spectrum spectrum = whole ? decompose(scatter()) : iterate(sketch);
      int count = wanted < 1 ? countFor(wanted, spectrum.energies()) : rank;
      if (whole || sketch == most || count <= rank) {
        return DenseMatrix.of(Arrays.copyOf(spectrum.directions(), count), width);
      }
    }
  }

  private boolean sketchSavesNothing(double wanted, int sketch) {
    int width = rows.columns();
    boolean mayBeLarge = wanted < 1 || 4 * sketch > width;
    return width <= NARROW || (width <= AFFORDABLE && mayBeLarge) || 2 * sketch > width;
  }

  private int countFor(double share, double[] energies) {
    int count = 1;
    for (double held = energies[0]; held < share * energy && count < energies.length; count++) {
      held += energies[count];
    }
    return count;
  }

  /** XᵀX about the centre. */
  private double[][] scatter() {
    int width = rows.columns();
    Limits.requireHeap(40.0 * width * width, "this PCA", "keep fewer components");
    double[][] sums = new double[width][width];
    double[][] block = new double[BLOCK][width];
    float[] row = new float[width];
    for (int from = 0; from < rows.rows(); from += BLOCK) {
      context.progress("principal components", from, rows.rows());
      int count = Math.min(BLOCK, rows.rows() - from);
      for (int i = 0; i < count; i++) {
        rows.copyRow(from + i, row);
        Arrays.setAll(block[i], j -> (double) row[j] - center[j]);
      }
      context.blocks(width, 32, (first, last) -> addProducts(block, count, sums, first, last));
    }
    context.progress("principal components", rows.rows(), rows.rows());
    for (int j = 0; j < width; j++) {
      for (int k = 0; k < j; k++) {
        sums[k][j] = sums[j][k];
      }
    }
    return sums;
  }

  private static void addProducts(double[][] block, int count, double[][] sums, int from, int to) {
    for (int j = from; j < to; j++) {
      double[] sum = sums[j];
      for (int i = 0; i < count; i++) {
        double[] row = block[i];
        double gain = row[j];
        if (gain != 0) {
          for (int k = 0; k <= j; k++) {
            sum[k] += gain * row[k];
          }
        }
      }
    }
  }

  private Spectrum iterate(int sketch) {
    int width = rows.columns();
    Limits.requireHeap(
        sketch * (24.0 * width + 12.0 * rows.rows() + 40.0 * sketch),
        "this PCA",
        "keep fewer components");
    float[][] basis = new float[sketch][width];
    for (int pass = 1; ; pass++) {
      orthonormalize(basis);
      SufficientStatistics sums = SufficientStatistics.of(rows, scores(basis).toSparse(), context);
      context.progress("principal components", pass, PASSES);
      if (pass == PASSES) {
        Spectrum inner = decompose(sums.codeGram());
        DenseMatrix rotated =
            PackedMatrix.of(DenseMatrix.of(basis)).product(DenseMatrix.of(inner.directions()));
        return new Spectrum(inner.energies(), rotated.array());
      }
      for (int c = 0; c < sketch; c++) {
        double scale = 1 / Math.max(sums.codeGram()[c][c], Double.MIN_NORMAL);
        for (int j = 0; j < width; j++) {
          basis[c][j] = (float) (scale * sums.codeRows()[c][j]);
        }
      }
    }
  }

  /** The centred rows' coordinates. Each column sums to zero, so ZᵀX needs no centring. */
  private DenseMatrix scores(float[][] basis) {
    DenseMatrix scores = PackedMatrix.transposeOf(DenseMatrix.of(basis)).product(rows);
    float[] offsets = new float[basis.length];
    for (int c = 0; c < basis.length; c++) {
      offsets[c] = Kernels.dot(center, basis[c], center.length);
    }
    for (float[] score : scores.array()) {
      Kernels.addScaled(-1, offsets, score, offsets.length);
    }
    return scores;
  }

  /** Gram-Schmidt, twice over. A row that adds no direction gets a random one. */
  private void orthonormalize(float[][] basis) {
    for (int c = 0; c < basis.length; c++) {
      context.stopIfCancelled();
      float[] row = basis[c];
      while (!(makeUnit(row, basis, c) > 0 && makeUnit(row, basis, c) > 0.5)) {
        for (int j = 0; j < row.length; j++) {
          row[j] = (float) random.nextGaussian();
        }
      }
    }
  }

  /** Removes a row's parts along the first rows of a basis; returns the length that was left. */
  private static double makeUnit(float[] row, float[][] basis, int count) {
    for (int c = 0; c < count; c++) {
      Kernels.addScaled(-Kernels.dot(row, basis[c], row.length), basis[c], row, row.length);
    }
    double length = Math.sqrt(Kernels.dot(row, row, row.length));
    Kernels.scale((float) (1 / length), row, row, row.length);
    return length;
  }

  private static Spectrum decompose(double[][] symmetric) {
    int size = symmetric.length;
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(new DMatrixRMaj(symmetric))) {
      throw new IllegalStateException("the eigenvalues of the principal components diverged");
    }
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(c -> -eigen.getEigenvalue(c).real))
            .mapToInt(Integer::intValue)
            .toArray();
    float[][] directions = new float[size][size];
    for (int c = 0; c < size; c++) {
      DMatrixRMaj vector = eigen.getEigenVector(order[c]);
      for (int j = 0; j < size; j++) {
        directions[c][j] = (float) vector.get(j);
      }
    }
    return new Spectrum(
        Arrays.stream(order).mapToDouble(c -> eigen.getEigenvalue(c).real).toArray(), directions);
  }
}
