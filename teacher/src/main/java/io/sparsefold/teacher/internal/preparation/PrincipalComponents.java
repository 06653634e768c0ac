package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.SymmetricEigen;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The directions in which rows have the most energy. Narrow rows get the eigenvectors of XᵀX. Wide
 * ones get randomised subspace iteration (Halko, Martinsson and Tropp 2011), which forms no such
 * matrix and leaves sparse rows sparse, even when they are centred.
 */
public final class PrincipalComponents {
  private static final int NARROW = 512;
  private static final int AFFORDABLE = 1280;
  private static final int PASSES = 6;

  private final Matrix rows;
  private final float[] center;
  private final double energy;
  private final SplittableRandom random;
  private final ExecutionContext context;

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
      SymmetricEigen spectrum = whole ? decomposeScatter() : iterate(sketch);
      int count = wanted < 1 ? countFor(wanted, spectrum.values()) : rank;
      if (whole || sketch == most || count <= rank) {
        return DenseMatrix.of(Arrays.copyOf(spectrum.vectors().array(), count), width);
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

  private SymmetricEigen decomposeScatter() {
    int width = rows.columns();
    Limits.requireHeap(40.0 * width * width, "this PCA", "keep fewer components");
    return SymmetricEigen.ofProduct(rows, rows, center, context);
  }

  private SymmetricEigen iterate(int sketch) {
    int width = rows.columns();
    Limits.requireHeap(
        sketch * (24.0 * width + 12.0 * rows.rows() + 40.0 * sketch),
        "this PCA",
        "keep fewer components");
    DenseMatrix start = DenseMatrix.of(new float[sketch][width]);
    Subspace.orthonormalize(start, random, context); // Draws every vector at random.
    DenseMatrix basis = Subspace.iterate(start, PASSES, this::timesScatter, random, context);
    SymmetricEigen inner = SymmetricEigen.of(statistics(basis).codeGram());
    return new SymmetricEigen(inner.values(), PackedMatrix.of(basis).product(inner.vectors()));
  }

  /** Multiplies each vector by XᵀX, in place, and scales it back to about its length. */
  private DenseMatrix timesScatter(DenseMatrix basis) {
    SufficientStatistics sums = statistics(basis);
    for (int c = 0; c < basis.rows(); c++) {
      double scale = 1 / Math.max(sums.codeGram()[c][c], Double.MIN_NORMAL);
      for (int j = 0; j < basis.columns(); j++) {
        basis.row(c)[j] = (float) (scale * sums.codeRows()[c][j]);
      }
    }
    return basis;
  }

  /**
   * ZᵀZ and ZᵀX, for the centred rows' coordinates Z. Its columns sum to zero, so X stays as is.
   */
  private SufficientStatistics statistics(DenseMatrix basis) {
    DenseMatrix scores = PackedMatrix.transposeOf(basis).product(rows);
    float[] offsets = new float[basis.rows()];
    for (int c = 0; c < offsets.length; c++) {
      offsets[c] = Kernels.dot(center, basis.row(c), center.length);
    }
    for (float[] score : scores.array()) {
      Kernels.addScaled(-1, offsets, score, offsets.length);
    }
    return SufficientStatistics.of(rows, scores.toSparse(), context);
  }
}
