package io.sparsefold.teacher.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The exact solvers at each size at which they get their inner products in another way. */
class LargeDictionaryTest {
  @ParameterizedTest
  @ValueSource(ints = {1100, 4200, 17_000})
  void eachStepOfPursuitTakesTheAtomThatIsBestInDouble(int size) {
    for (boolean nonNegative : new boolean[] {false, true}) {
      Dictionary dictionary = dictionary(size, nonNegative ? 3 : 0);
      DenseMatrix rows = Synthetic.unit(size > 2000 ? 5 : 30, 40, 2);
      SparseMatrix before = Codes.zeros(rows.rows(), size);
      for (int count = 1; count <= 10; count++) {
        Problem problem =
            new Problem(Method.OMP, 0, 0, 0, nonNegative, count, 0, Problem.Edges.binary(3));
        CodingTask task = CodingTask.of(dictionary, problem, rows);
        Solution solution = Solvers.solve(null, task, ExecutionContext.SERIAL);
        assertThat(solution.converged()).isTrue();
        for (int i = 0; i < rows.rows(); i++) {
          double[] old = Truth.residual(task, i, before.row(i));
          double[] scores = new double[size];
          Arrays.setAll(
              scores,
              k -> Truth.correlation(task, old, k) / Math.sqrt(dictionary.squaredLength(k)));
          int best =
              IntStream.range(0, size)
                  .boxed()
                  .max(
                      Comparator.comparingDouble(
                          k -> nonNegative ? scores[k] : Math.abs(scores[k])))
                  .orElseThrow();
          SparseVector code = solution.codes().row(i);
          assertThat(code.indices()).hasSize(count).contains(best);
          double[] residual = Truth.residual(task, i, code);
          for (int atom : code.indices()) {
            assertThat(
                    Truth.correlation(task, residual, atom)
                        / Math.sqrt(dictionary.squaredLength(atom)))
                .isCloseTo(0, within(1e-5));
          }
        }
        before = solution.codes();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1100, 5000, 17_000})
  void theLassoIsOptimalFromAnyStartOnAnyThreads(int size) {
    Dictionary dictionary = dictionary(size, 0);
    DenseMatrix rows = Synthetic.unit(size > 2000 ? 9 : 70, 40, 2);
    for (double ridge : new double[] {0, 0.3}) {
      Problem problem =
          new Problem(Method.LASSO, 0.05, 0, ridge, ridge > 0, 0, 0, Problem.Edges.binary(3));
      CodingTask task = CodingTask.of(dictionary, problem, rows);
      SparseMatrix codes = task.codes(ExecutionContext.SERIAL);
      assertThat(Truth.violation(task, codes)).isLessThan(1e-5);
      assertThat(task.codes(new ExecutionContext(3, Listener.SILENT))).isEqualTo(codes);
      CodingTask warm = task.withProblem(problem.withLambda(0.1)).withStart(codes);
      assertThat(Truth.violation(warm, warm.codes(ExecutionContext.SERIAL))).isLessThan(1e-5);
    }
  }

  @Test
  void aSolverThatNeedsTheGramMatrixIsRefusedByName() {
    CodingTask task =
        CodingTask.of(
            dictionary(17_000, 0), Problem.of(Method.LASSO, 0.1, 0), Synthetic.unit(2, 40, 2));
    assertThatThrownBy(() -> Solvers.solve("fista", task, ExecutionContext.SERIAL))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("lower `atoms`");
  }

  /** Clustered atoms, whose lengths are within so many decades of 1. */
  private static Dictionary dictionary(int size, double decades) {
    DenseMatrix atoms = Synthetic.clustered(size, 40, 30, 2, 1);
    Random random = new Random(5);
    for (float[] atom : atoms.array()) {
      Kernels.scale(
          (float) Math.pow(10, decades * (2 * random.nextDouble() - 1)), atom, atom, atom.length);
    }
    return Dictionary.of(atoms);
  }
}
