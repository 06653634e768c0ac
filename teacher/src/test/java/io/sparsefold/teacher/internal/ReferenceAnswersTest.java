package io.sparsefold.teacher.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The solvers against answers that were computed elsewhere, in double, on USPS. */
@RealData
class ReferenceAnswersTest {
  private static final ExecutionContext RUN = ExecutionContext.parallel();

  private final Dictionary dictionary = Dictionary.of(Shared.reference("dictionary"));
  private final DenseMatrix test = Shared.uspsUnit("test");
  private final CodingTask srsc =
      CodingTask.of(dictionary, Problem.of(Method.SRSC, 0.1, 0.5), test);

  @Test
  void lassoIsOptimal() {
    Solution solution = Solvers.solve(null, srsc.lasso(), RUN);
    assertThat(solution.converged()).isTrue();
    assertThat(Truth.objective(srsc.lasso(), solution.codes())).isCloseTo(0.1608456, within(1e-6));
    assertThat(Truth.violation(srsc.lasso(), solution.codes())).isLessThan(1e-5);
    assertThat(dictionary.largestEigenvalue()).isCloseTo(122.548, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"working-set", "pgd"})
  void srscHasTheSupportsOfABatchGraph(String solver) {
    Graph graph = Graph.union(NeighborIndex.exact(test, RUN).searchSelf(3, RUN));
    assertSupports(solver, srsc.withGraph(graph), "test_srsc_batch");
    SparseMatrix answer = Shared.reference("test_srsc_batch").toSparse();
    assertThat(Objective.of(srsc.withGraph(graph), answer, RUN)).isCloseTo(3.36095, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"working-set", "pgd"})
  void srscHasTheSupportsOfAReferenceGraph(String solver) {
    NeighborIndex index = NeighborIndex.exact(Shared.uspsUnit("train"), RUN);
    Graph graph = Graph.oneWay(index.search(test, 3, RUN));
    CodingTask task = srsc.withReference(graph, Shared.reference("train_srsc").toSparse());
    assertSupports(solver, task, "test_srsc_reference");
  }

  private static void assertSupports(String solver, CodingTask task, String answer) {
    SparseMatrix codes = Solvers.solve(solver, task, RUN).codes();
    SparseMatrix truth = Shared.reference(answer).toSparse();
    long same =
        IntStream.range(0, truth.rows())
            .filter(i -> Arrays.equals(codes.row(i).indices(), truth.row(i).indices()))
            .count();
    assertThat((double) same / truth.rows()).isGreaterThanOrEqualTo(0.99);
  }
}
