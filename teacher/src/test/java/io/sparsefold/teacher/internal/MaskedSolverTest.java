package io.sparsefold.teacher.internal;

import static io.sparsefold.core.internal.ExecutionContext.SERIAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The masked problems and the error bound, judged in double from the rows and atoms alone. */
class MaskedSolverTest {
  private static final int WIDTH = 24;

  private final SplittableRandom random = new SplittableRandom(5);

  @ParameterizedTest
  @CsvSource({
    "40, 0, false, false, 0, 0.1", "40, 0, true, false, 0, 0.1", "40, 0, true, true, 0.2, 0.1",
    "40, 30, false, false, 0, 0.01", "40, 30, true, false, 0, 0.01",
        "40, 0, false, false, 0, 0.00001",
    "1100, 0, true, false, 0, 0.1"
  })
  void lassoCodesMeetTheOptimalityConditions(
      int count, double shared, boolean free, boolean nonNegative, double ridge, double lambda) {
    DenseMatrix atoms = draw(count, shared, 0);
    DenseMatrix rows = draw(30, shared, 0.4);
    float[] offset = free ? draw(1, 2, 0).row(0) : null;
    Problem problem =
        new Problem(Method.LASSO, lambda, 0, ridge, nonNegative, 0, 0, Problem.Edges.binary(1));
    MaskedSolver solver = new MaskedSolver(Dictionary.of(atoms), offset);
    Solution solution = solver.solve(problem, rows, StoppingCriterion.EXACT, SERIAL);

    assertThat(solution.converged()).isTrue();
    for (int i = 0; i < rows.rows(); i++) {
      SparseVector code = solution.codes().row(i);
      double[] residual = residual(rows.row(i), solver.approximate(rows.row(i), code));
      assertThat(offset == null ? 0 : dot(offset, residual)).isCloseTo(0, within(3e-6));
      for (int k = 0; k < count; k++) {
        double slope = dot(atoms.row(k), residual) - ridge * code.get(k);
        if (code.get(k) != 0) {
          assertThat(slope).isCloseTo(Math.copySign(lambda, code.get(k)), within(5e-6));
        } else {
          assertThat(nonNegative ? slope : Math.abs(slope)).isLessThan(lambda + 5e-6);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "60, 0, 0, 0.2",
    "60, 0, 0, 1e-7",
    "60, 300, 0, 1e-6",
    "1100, 0, 0, 0.1",
    "60, 0, 0.3, 0.2",
    "60, 0, 0, 2"
  })
  void pursuitStopsAtTheFirstCodeWithinTheTolerance(
      int count, double shared, double gaps, double tolerance) {
    Dictionary dictionary = Dictionary.of(draw(count, shared, 0));
    DenseMatrix rows = draw(12, shared, gaps);
    MaskedSolver masked = new MaskedSolver(dictionary, null);
    SparseMatrix codes = pursue(dictionary, Problem.pursuit(WIDTH, tolerance), rows, gaps > 0);
    for (int i = 0; i < rows.rows(); i++) {
      float[] row = rows.row(i);
      double bound = tolerance * Gaps.observed(row) / WIDTH;
      assertThat(error(row, masked.approximate(row, codes.row(i)))).isLessThan(1.001 * bound);
      int fewer = codes.row(i).nonzeros() - 1;
      if (fewer > 0) {
        SparseVector shorter =
            pursue(dictionary, Problem.pursuit(fewer, 0), rows.slice(i, i + 1), gaps > 0).row(0);
        assertThat(error(row, masked.approximate(row, shorter))).isGreaterThan(0.999 * bound);
      }
      assertThat(fewer < 0).isEqualTo(error(row, new float[WIDTH]) <= bound);
    }
  }

  @Test
  void pursuitRecoversASparseRowAndItsMeanFromTwoThirdsOfIt() {
    DenseMatrix atoms = draw(30, 0, 0);
    float[] whole = new float[WIDTH];
    float[] row = new float[WIDTH];
    float[] ones = new float[WIDTH];
    Arrays.fill(ones, 1);
    for (int j = 0; j < WIDTH; j++) {
      whole[j] = 100 + 8 * atoms.row(3)[j] - 3 * atoms.row(17)[j];
      row[j] = j % 3 == 0 ? Float.NaN : whole[j];
    }
    float[] empty = new float[WIDTH];
    Arrays.fill(empty, Float.NaN);
    MaskedSolver solver = new MaskedSolver(Dictionary.of(atoms), ones);
    SparseMatrix codes =
        solver
            .solve(
                Problem.pursuit(10, 1e-4),
                DenseMatrix.of(new float[][] {row, empty}),
                StoppingCriterion.EXACT,
                SERIAL)
            .codes();

    assertThat(codes.row(0).indices()).containsExactly(3, 17);
    assertThat(solver.approximate(row, codes.row(0))).containsExactly(whole, within(1e-3f));
    assertThat(codes.row(1).nonzeros()).isZero();
  }

  private static SparseMatrix pursue(
      Dictionary dictionary, Problem problem, DenseMatrix rows, boolean masked) {
    return masked
        ? new MaskedSolver(dictionary, null)
            .solve(problem, rows, StoppingCriterion.EXACT, SERIAL)
            .codes()
        : CodingTask.of(dictionary, problem, rows).codes(SERIAL);
  }

  /** Rows of length 1, which are the more alike the larger their shared part is. */
  private DenseMatrix draw(int count, double shared, double gaps) {
    float[][] rows = new float[count][WIDTH];
    for (float[] row : rows) {
      double[] values = new double[WIDTH];
      Arrays.setAll(values, j -> shared * Math.cos(j) + random.nextGaussian());
      double length = Math.sqrt(Arrays.stream(values).map(v -> v * v).sum());
      for (int j = 0; j < WIDTH; j++) {
        row[j] = random.nextDouble() < gaps ? Float.NaN : (float) (values[j] / length);
      }
    }
    return DenseMatrix.of(rows);
  }

  private static double[] residual(float[] row, float[] approximation) {
    double[] residual = new double[WIDTH];
    Arrays.setAll(residual, j -> Float.isNaN(row[j]) ? 0 : (double) row[j] - approximation[j]);
    return residual;
  }

  private static double error(float[] row, float[] approximation) {
    return Arrays.stream(residual(row, approximation)).map(v -> v * v).sum();
  }

  private static double dot(float[] atom, double[] residual) {
    double sum = 0;
    for (int j = 0; j < WIDTH; j++) {
      sum += atom[j] * residual[j];
    }
    return sum;
  }
}
