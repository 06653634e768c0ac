package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.SymmetricEigen;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The leading eigenvectors of a sparse symmetric matrix whose spectrum lies in [−1, 1], by
 * Chebyshev-filtered subspace iteration (Zhou, Saad, Tiago and Chelikowsky 2006). Unlike Lanczos,
 * it finds every copy of a repeated eigenvalue, and a graph has one for each component.
 *
 * @param values the eigenvalues, falling
 * @param vectors their eigenvectors, as columns of length 1
 */
record Eigenvectors(double[] values, DenseMatrix vectors) {
  private static final double TOLERANCE = 2e-5;
  private static final int MAX_ROUNDS = 60;
  private static final int MAX_DEGREE = 200;

  /** The log of how far one filter may lift a vector above another before float loses the other. */
  private static final double MAX_LOG_GAIN = 6;

  private static final int BLOCK = 1024;

  static Eigenvectors of(Graph matrix, int count, long seed, ExecutionContext context) {
    int width = Math.min(matrix.rows(), (count + count / 4 + 6 + 15) / 16 * 16);
    Limits.requireHeap(
        24.0 * matrix.rows() * width, "finding " + count + " eigenvectors", "lower `clusters`");
    SplittableRandom random = new SplittableRandom(seed);
    DenseMatrix block = DenseMatrix.of(new float[matrix.rows()][width], width);
    for (float[] row : block.array()) {
      for (int j = 0; j < width; j++) {
        row[j] = (float) random.nextDouble(-1, 1);
      }
    }
    for (int round = 1; ; round++) {
      DenseMatrix basis = whiten(whiten(block, context), context);
      DenseMatrix image = chebyshev(matrix, basis, 1, 0, 1, context);
      SymmetricEigen axes =
          SymmetricEigen.ofProduct(basis, image, new float[width], context.quiet());
      DenseMatrix rotated = axes.rotate(basis);
      double[] values = axes.values();
      if (round == MAX_ROUNDS || residual(rotated, axes.rotate(image), values, count) < TOLERANCE) {
        DenseMatrix leading =
            DenseMatrix.of(matrix.rows(), count, i -> Arrays.copyOf(rotated.row(i), count));
        return new Eigenvectors(Arrays.copyOf(values, count), leading);
      }
      block =
          filtered(matrix, rotated, Math.max(-0.9, Math.min(0.999, values[width - 1])), context);
    }
  }

  /** Orthonormal columns with the same span, but for rounding that a second call removes. */
  private static DenseMatrix whiten(DenseMatrix block, ExecutionContext context) {
    SymmetricEigen gram =
        SymmetricEigen.ofProduct(block, block, new float[block.columns()], context.quiet());
    double floor = Math.max(1e-30, 1e-14 * gram.values()[0]);
    for (int c = 0; c < block.columns(); c++) {
      float[] axis = gram.vectors().row(c);
      Kernels.scale(
          (float) (1 / Math.sqrt(Math.max(floor, gram.values()[c]))), axis, axis, axis.length);
    }
    return gram.rotate(block);
  }

  private static double residual(DenseMatrix block, DenseMatrix image, double[] values, int count) {
    double[] squares = new double[count];
    for (int i = 0; i < block.rows(); i++) {
      for (int c = 0; c < count; c++) {
        double difference = image.row(i)[c] - values[c] * block.row(i)[c];
        squares[c] += difference * difference;
      }
    }
    return Math.sqrt(Arrays.stream(squares).max().orElse(0));
  }

  /** Applies a Chebyshev polynomial that is small from −1 to the cut, and grows fast above it. */
  private static DenseMatrix filtered(
      Graph matrix, DenseMatrix block, double cut, ExecutionContext context) {
    float centre = (float) (cut - 1) / 2;
    float radius = (float) (cut + 1) / 2;
    double top = (1 - centre) / radius;
    double growth = Math.log(top + Math.sqrt(top * top - 1));
    int degree = (int) Math.max(1, Math.min(MAX_DEGREE, MAX_LOG_GAIN / growth));
    return chebyshev(matrix, block, degree, centre, radius, context);
  }

  /** T((matrix − centre) / radius) times a block, for the Chebyshev polynomial T of some degree. */
  private static DenseMatrix chebyshev(
      Graph matrix,
      DenseMatrix block,
      int degree,
      float centre,
      float radius,
      ExecutionContext context) {
    PackedMatrix[] terms = {
      PackedMatrix.of(block), new PackedMatrix(block.rows(), block.columns())
    };

    for (int order = 1; order <= degree; order++) {
      // The three-term recurrence: older becomes gain · (matrix − centre) · current − older.
      PackedMatrix current = terms[1 - order % 2];
      PackedMatrix older = terms[order % 2];
      float gain = (order == 1 ? 1 : 2) / radius;
      context.blocks(
          matrix.rows(),
          BLOCK,
          (from, to) -> {
            float[] row = new float[current.stride()];
            for (int i = from; i < to; i++) {
              current.combine(
                  matrix.neighbors()[i], matrix.weights()[i], matrix.weights()[i].length, row);
              current.addRow(i, -centre, row);
              Kernels.scale(gain, row, row, row.length);
              older.addRow(i, -1, row);
              older.setRow(i, row, 0);
            }
          });
    }
    return terms[degree % 2].unpacked();
  }
}
