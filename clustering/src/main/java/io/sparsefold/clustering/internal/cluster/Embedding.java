package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ImageShape;
import io.sparsefold.models.internal.prediction.GradientHistograms;
import io.sparsefold.models.internal.prediction.Projection;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.internal.preparation.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One way of saying which rows are alike: a few coordinates in which neighbours are sought.
 *
 * @param projection what gives new rows their coordinates
 */
public record Embedding(String name, DenseMatrix coordinates, Projection projection) {
  static final String ROWS = "rows";
  static final String DIRECTIONS = "directions";
  static final String WHITENED = "whitened";
  static final String EDGES = "edges";

  // Tuned on USPS, COIL-20, PIE and MNIST.
  private static final int COMPONENTS = 50;
  private static final int WHITENED_COMPONENTS = 128;
  private static final double PARTIAL_WHITENING = 0.25;

  /** In fewer columns than this, dropping a row's length loses too much. */
  private static final int MIN_SPHERICAL_WIDTH = 16;

  /** Every embedding that the rows allow, given as they were read and as they were preprocessed. */
  public static List<Embedding> all(
      Matrix raw, Matrix prepared, long seed, ExecutionContext context) {
    List<Embedding> embeddings = new ArrayList<>();
    PcaProjection plain = PcaProjection.of(prepared, COMPONENTS, seed, context);
    embeddings.add(of(ROWS, prepared, plain.leading(COMPONENTS, 0, false, null), context));
    if (prepared.columns() >= MIN_SPHERICAL_WIDTH) {
      PcaProjection pca =
          PcaProjection.of(UnitLength.of(prepared, context), WHITENED_COMPONENTS, seed, context);
      Projection directions = pca.leading(COMPONENTS, PARTIAL_WHITENING, true, null);
      Projection whitened = pca.leading(WHITENED_COMPONENTS, 1, true, null);
      embeddings.add(of(DIRECTIONS, prepared, directions, context));
      embeddings.add(of(WHITENED, prepared, whitened, context));
    }
    ImageShape.of(raw)
        .map(shape -> new GradientHistograms(shape.width(), shape.height()))
        .map(edges -> spherical(EDGES, edges.apply(raw, context), edges, seed, context))
        .ifPresent(embeddings::add);
    return embeddings;
  }

  /**
   * Whether its axes tell of single rows: they span nearly all, or one row makes most of an axis.
   */
  public boolean disclosesRows() {
    double[] energies = Moments.of(coordinates).energies();
    int rows = coordinates.rows();
    Predicate<float[]> dominates =
        row ->
            IntStream.range(0, row.length).anyMatch(c -> row[c] * row[c] > rows * energies[c] / 2);
    return rows < 2 * energies.length || Arrays.stream(coordinates.array()).anyMatch(dominates);
  }

  /** These coordinates and the leading ones of the rows' codes, side by side. */
  DenseMatrix beside(SparseMatrix codes, long seed, ExecutionContext context) {
    DenseMatrix right = spherical("codes", codes, null, seed, context).coordinates;
    float[][] rows = new float[right.rows()][coordinates.columns() + right.columns()];
    for (int i = 0; i < rows.length; i++) {
      coordinates.copyRow(i, rows[i]);
      System.arraycopy(right.row(i), 0, rows[i], coordinates.columns(), right.columns());
    }
    return DenseMatrix.of(rows);
  }

  private static Embedding spherical(
      String name,
      Matrix features,
      @Nullable GradientHistograms gradients,
      long seed,
      ExecutionContext context) {
    PcaProjection pca =
        PcaProjection.of(UnitLength.of(features, context), COMPONENTS, seed, context);
    return of(name, features, pca.leading(COMPONENTS, PARTIAL_WHITENING, true, gradients), context);
  }

  private static Embedding of(
      String name, Matrix features, Projection projection, ExecutionContext context) {
    return new Embedding(name, projection.project(features, context), projection);
  }
}
