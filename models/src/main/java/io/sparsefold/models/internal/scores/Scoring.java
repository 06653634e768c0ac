package io.sparsefold.models.internal.scores;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.ErrorDistribution;
import java.util.stream.IntStream;

/**
 * What a model keeps in order to score rows. A score is the weighted sum of three terms, none of
 * which depends on the model's method or encoder:
 *
 * <ul>
 *   <li>the squared residual of the row's lasso code, which finds strange shapes;
 *   <li>that code's objective, which also finds rare mixtures of atoms;
 *   <li>the squared distance to the nearest centroid, before the row is scaled to length 1, which
 *       finds rows that are far away, too long, too short or between groups.
 * </ul>
 *
 * @param lambda that of the lasso
 * @param centroids each the mean of at least five training rows, or of all
 * @param weights one over the spread of each term among held-out rows
 * @param heldOut the scores of those rows
 */
public record Scoring(
    double lambda, DenseMatrix centroids, float[] weights, ErrorDistribution heldOut) {
  /** The number of terms. */
  public static final int TERMS = 3;

  /** Checks the sizes. */
  public Scoring {
    Require.nonNegative("the scores' lambda", lambda);
    Require.atLeast("the number of centroids", centroids.rows(), 1);
    Require.size("the number of the scores' weights", weights.length, TERMS);
  }

  /** The score of a row with these terms. */
  public static double score(float[] weights, double[] terms) {
    return IntStream.range(0, TERMS).mapToDouble(t -> weights[t] * terms[t]).sum();
  }
}
