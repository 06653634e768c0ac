package io.sparsefold.teacher.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.testkit.Synthetic;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class ActiveSetTest {
  @Property(tries = 400, seed = "1", shrinking = ShrinkingMode.OFF)
  void meetsTheOptimalityConditionsOnAwkwardDictionaries(@ForAll long seed) {
    Random random = new Random(seed);
    int width = 1 + random.nextInt(40);
    int size = 1 + random.nextInt(70);
    DenseMatrix atoms = Synthetic.clustered(size, width, 3, pick(random, 0.05, 0.5, 5), seed);
    for (int k = 1; k < size; k++) {
      if (random.nextInt(6) == 0) {
        float gain = (float) pick(random, 1, -1, 0, 0.5, 1.0001);
        Kernels.scale(gain, atoms.row(random.nextInt(k)), atoms.row(k), width);
      }
    }
    float scale = (float) pick(random, 1e-6, 1, 1e6);
    DenseMatrix rows = Synthetic.unit(6, width, seed + 7);
    IntStream.range(0, 6).forEach(i -> Kernels.scale(scale, rows.row(i), rows.row(i), width));
    double lambda = scale * pick(random, 0.003, 0.03, 0.3, 3);
    Problem problem =
        new Problem(
            Method.LASSO, lambda, 0, pick(random, 0, 0, 0.2), random.nextBoolean(), 0, 0, edges());
    SparseMatrix start = random.nextBoolean() ? Synthetic.gaussian(6, size, seed).toSparse() : null;
    CodingTask task = CodingTask.of(Dictionary.of(atoms), problem, rows).withStart(start);

    Solution solution = Solvers.solve(null, task, ExecutionContext.SERIAL);

    assertThat(solution.certificate()).isLessThanOrEqualTo(1e-6);
    assertThat(Truth.violation(task, solution.codes()) / scale).isLessThan(5e-5);
    for (int i = 0; problem.nonNegative() && i < 6; i++) {
      float[] values = solution.codes().row(i).values();
      assertThat(IntStream.range(0, values.length)).allMatch(e -> values[e] > 0);
    }
  }

  @Test
  void withoutLambdaAnOvercompleteDictionaryFitsExactly() {
    CodingTask task = task(Problem.of(Method.LASSO, 0, 0));
    assertThat(Truth.objective(task, task.codes(ExecutionContext.SERIAL))).isLessThan(1e-9);
  }

  @Test
  void aWarmStartAtTheOptimumNeedsNoStep() {
    CodingTask task = task(Problem.of(Method.LASSO, 0.05, 0));
    SparseMatrix optimum = task.codes(ExecutionContext.SERIAL);
    CodingTask warm = task.withStart(optimum).withStopping(new StoppingCriterion(1e-6, 0));
    assertThat(Solvers.solve(null, warm, ExecutionContext.SERIAL).converged()).isTrue();
  }

  @Test
  void warnsWhenItStopsShort() {
    Heard heard = new Heard();
    CodingTask task =
        task(Problem.of(Method.LASSO, 0.05, 0)).withStopping(new StoppingCriterion(1e-6, 2));
    assertThat(Solvers.solve(null, task, new ExecutionContext(1, heard)).certificate())
        .isGreaterThan(0.01);
    assertThat(heard.warnings).singleElement().asString().contains("short of its tolerance");
  }

  @Test
  void pursuitAddsTheBestAtomAndLeavesAnOrthogonalResidual() {
    SparseMatrix before = Codes.zeros(20, 50);
    for (int count = 1; count <= 8; count++) {
      CodingTask task = task(new Problem(Method.OMP, 0, 0, 0, false, count, 0, edges()));
      SparseMatrix codes = task.codes(ExecutionContext.SERIAL);
      for (int i = 0; i < codes.rows(); i++) {
        SparseVector code = codes.row(i);
        SparseVector last = before.row(i);
        double[] old = Truth.residual(task, i, last);
        int best =
            IntStream.range(0, 50)
                .boxed()
                .max(Comparator.comparingDouble(k -> Math.abs(Truth.correlation(task, old, k))))
                .orElseThrow();
        assertThat(code.indices()).hasSize(count).contains(best);
        double[] residual = Truth.residual(task, i, code);
        for (int atom : code.indices()) {
          assertThat(Truth.correlation(task, residual, atom)).isCloseTo(0, within(1e-5));
        }
      }
      before = codes;
    }
  }

  private static CodingTask task(Problem problem) {
    return CodingTask.of(
        Dictionary.of(Synthetic.unit(50, 20, 1)), problem, Synthetic.unit(20, 20, 2));
  }

  private static Problem.Edges edges() {
    return Problem.Edges.binary(3);
  }

  private static double pick(Random random, double... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
