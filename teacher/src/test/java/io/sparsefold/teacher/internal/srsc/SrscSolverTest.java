package io.sparsefold.teacher.internal.srsc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.Truth;
import io.sparsefold.testkit.Synthetic;
import java.util.Objects;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SrscSolverTest {
  @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
  void theWorkingSetGivesTheLiteralCodes(@ForAll long seed) {
    Random random = new Random(seed);
    double gamma = new double[] {0, 1e-5, 1e-3, 0.03, 0.5, 20}[random.nextInt(6)];
    double ridge = 0.1 * random.nextInt(2);
    Problem problem =
        new Problem(
            Method.SRSC, 0.05, gamma, ridge, random.nextBoolean(), 0, 0, Problem.Edges.binary(3));
    CodingTask task = batch(12, 5 + random.nextInt(50), seed).withProblem(problem);
    if (random.nextBoolean()) {
      task = task.withStart(Codes.zeros(12, task.dictionary().size()));
    }
    DenseMatrix fast = codes("working-set", task).toDense();
    DenseMatrix literal = codes("pgd", task).toDense();
    for (int i = 0; i < 12; i++) {
      assertThat(fast.row(i)).containsExactly(literal.row(i), within(1e-4f));
      assertThat(SparseVector.of(fast.row(i)).indices())
          .isEqualTo(SparseVector.of(literal.row(i)).indices());
    }
  }

  /** The paper's Proposition 1, with the objective taken in double. */
  @ParameterizedTest
  @ValueSource(strings = {"working-set", "pgd"})
  void everyStepLowersARowsObjective(String solver) {
    for (double gamma : new double[] {1e-3, 0.02, 0.5}) {
      CodingTask task = tied(batch(15, 30, 3).withProblem(Problem.of(Method.SRSC, 0.1, gamma)));
      double margin = 0.01 * task.dictionary().largestEigenvalue() / 2;
      SparseMatrix before = Objects.requireNonNull(task.referenceCodes());
      for (int steps = 1; steps <= 50; steps++) {
        SparseMatrix after = codes(solver, task.withStopping(StoppingCriterion.steps(steps)));
        for (int i = 0; i < after.rows(); i++) {
          SparseVector from = before.row(i);
          SparseVector to = after.row(i);
          double promised = margin * (from.dot(from) + to.dot(to) - 2 * from.dot(to));
          assertThat(objective(task, i, to))
              .isLessThanOrEqualTo(objective(task, i, from) - promised + 1e-9);
        }
        before = after;
      }
    }
  }

  @Test
  void threadsGiveTheSerialCodes() {
    CodingTask task = batch(4000, 20, 4);
    assertThat(task.codes(new ExecutionContext(3, Listener.SILENT)))
        .isEqualTo(codes("working-set", task));
  }

  @Test
  void aFailureOnOneThreadStopsThoseThatWaitForIt() {
    OrderedParallelSweep sweep =
        new OrderedParallelSweep(Objects.requireNonNull(batch(4000, 5, 4).graph()));
    assertThatThrownBy(
            () ->
                sweep.run(
                    new ExecutionContext(3, Listener.SILENT),
                    () -> row -> assertThat(row).as("the planted failure").isNotEqualTo(7)))
        .hasMessageContaining("the planted failure");
  }

  @Test
  void parallelDescentRangesFromSerialToWhollyStale() {
    CodingTask task = batch(100, 30, 5).withStopping(StoppingCriterion.steps(50));
    SparseMatrix stale = codes("working-set", tied(task));
    assertThat(codes("parallel-cd:100", task)).isEqualTo(stale);
    assertThat(codes("parallel-cd:1", task))
        .isEqualTo(codes("working-set", task))
        .isNotEqualTo(stale);
  }

  private static double objective(CodingTask task, int row, SparseVector code) {
    int disagreements = 0;
    for (int neighbor : Objects.requireNonNull(task.graph()).neighbors()[row]) {
      SparseVector other = Objects.requireNonNull(task.referenceCodes()).row(neighbor);
      for (int k = 0; k < code.size(); k++) {
        disagreements += (code.get(k) == 0) != (other.get(k) == 0) ? 1 : 0;
      }
    }
    return Truth.objective(task, row, code) + task.problem().gamma() * disagreements;
  }

  private static CodingTask batch(int count, int atoms, long seed) {
    DenseMatrix all = Synthetic.clustered(count + atoms, 12, 4, 0.6, seed);
    DenseMatrix rows = all.slice(0, count);
    Dictionary dictionary = Dictionary.of(all.slice(count, count + atoms));
    return CodingTask.of(dictionary, Problem.of(Method.SRSC, 0.1, 0.05), rows)
        .withGraph(
            Graph.union(
                NeighborIndex.exact(rows, ExecutionContext.SERIAL)
                    .searchSelf(3, ExecutionContext.SERIAL)));
  }

  /** The same edges, to the neighbours' lasso codes. */
  private static CodingTask tied(CodingTask batch) {
    return batch.withReference(
        Objects.requireNonNull(batch.graph()), codes("active-set", batch.lasso()));
  }

  private static SparseMatrix codes(String solver, CodingTask task) {
    return Solvers.solve(solver, task, ExecutionContext.SERIAL).codes();
  }
}
