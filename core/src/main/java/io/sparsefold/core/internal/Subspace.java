package io.sparsefold.core.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Subspace iteration (Halko, Martinsson and Tropp 2011), on a basis with one vector to a row. */
public final class Subspace {
  /** Gram-Schmidt is repeated if it leaves less of a unit vector than this, which is about 1/√2. */
  private static final double MIN_REMAINDER = 0.7;

  private static final int MAX_REPEATS = 3;

  /** The square of a shorter length has lost digits in float. */
  private static final double MIN_LENGTH = 1e-15;

  private Subspace() {}

  /**
   * Approaches the leading eigenvectors of a symmetric operator, by applying it and
   * orthonormalising.
   *
   * @param random replaces a vector that adds no direction; without it, that vector becomes zero
   */
  public static DenseMatrix iterate(
      DenseMatrix start,
      int passes,
      UnaryOperator<DenseMatrix> operator,
      @Nullable RandomGenerator random,
      ExecutionContext context) {
    DenseMatrix basis = start;
    for (int pass = 0; pass < passes; pass++) {
      basis = operator.apply(basis);
      orthonormalize(basis, random, context);
      context.progress("principal components", pass + 1, passes);
    }
    return basis;
  }

  /** Makes the rows orthonormal in place, and treats dependent ones as {@link #iterate} does. */
  public static void orthonormalize(
      DenseMatrix basis, @Nullable RandomGenerator random, ExecutionContext context) {
    for (int row = 0; row < basis.rows(); row++) {
      context.stopIfCancelled();
      float[] vector = basis.row(row);
      while (!isNewDirection(basis.array(), row)) {
        for (int j = 0; j < vector.length; j++) {
          vector[j] = random == null ? 0 : (float) random.nextGaussian();
        }
        if (random == null) {
          break;
        }
      }
    }
  }

  /**
   * The first right singular vector of some rows, by power iteration from a guess of length 1. It
   * stops early once a step's squared length is below the tolerance.
   */
  public static float[] leadingDirection(
      float[][] rows, float[] guess, int steps, double tolerance) {
    float[] direction = guess;
    for (int step = 0; step < steps; step++) {
      float[] next = new float[guess.length];
      for (float[] row : rows) {
        Kernels.addScaled(Kernels.dot(row, direction, next.length), row, next, next.length);
      }
      if (normalize(next) == 0) {
        break;
      }
      if (Kernels.squaredDistance(next, direction, next.length) < tolerance) {
        return next;
      }
      direction = next;
    }
    return direction;
  }

  /**
   * Scales a vector to length 1, or to zero if float cannot hold its square; returns the length.
   */
  public static double normalize(float[] vector) {
    double length = Math.sqrt(Kernels.dot(vector, vector, vector.length));
    if (length > 0 && Double.isFinite(length)) {
      Kernels.scale((float) (1 / length), vector, vector, vector.length);
      return length;
    }
    Arrays.fill(vector, 0);
    return 0;
  }

  /** Removes a row's parts along the earlier rows, and normalises it, if enough of it is left. */
  private static boolean isNewDirection(float[][] basis, int row) {
    float[] vector = basis[row];
    double length = normalize(vector);
    for (int repeat = 0; repeat < MAX_REPEATS && length > MIN_LENGTH; repeat++) {
      for (int i = 0; i < row; i++) {
        Kernels.addScaled(
            -Kernels.dot(vector, basis[i], vector.length), basis[i], vector, vector.length);
      }
      length = normalize(vector);
      if (length >= MIN_REMAINDER) {
        return true;
      }
    }
    return false;
  }
}
