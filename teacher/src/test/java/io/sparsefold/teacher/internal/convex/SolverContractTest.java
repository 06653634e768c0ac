package io.sparsefold.teacher.internal.convex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.papers.PaperSolvers;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every solver of the convex problems promises. */
class SolverContractTest {
  private static final Set<String> DUAL = Set.of("dual-fista", "dual-bb", "dual-fixed", "nadga");
  private static final DenseMatrix ROWS = Synthetic.clustered(70, 10, 3, 0.5, 1);
  private static final DenseMatrix ATOMS = Synthetic.clustered(18, 10, 3, 1.0, 1);
  private static final Problem GRAPHSC = Problem.of(Method.GRAPHSC, 0.1, 1);
  private static final CodingTask BATCH = batch(ATOMS, GRAPHSC, ROWS);

  static Set<String> solvers() {
    Set<String> names = new TreeSet<>(PaperSolvers.byName().keySet());
    names.add("relaxation");
    return names;
  }

  static Stream<Arguments> cases() {
    int[] twice = IntStream.range(0, 18).map(i -> i / 2).toArray();
    DenseMatrix uneven = scaled(ATOMS, 1);
    Arrays.fill(uneven.row(0), 0);
    uneven.array()[1] = scaled(ATOMS, 2).row(1);
    DenseMatrix withBlank = scaled(ROWS, 1);
    Arrays.fill(withBlank.row(5), 0);
    Graph cut = Truth.graphOver(ROWS).weighted((i, j) -> i % 9 == 0 || j % 9 == 0 ? 0 : 0.5);
    Graph bare = new Graph(new int[70][0], new float[70][0]);
    Map<String, CodingTask> tasks = new LinkedHashMap<>();
    tasks.put("batch", BATCH);
    tasks.put("reference", reference());
    tasks.put("duplicate atoms", batch(ATOMS.select(twice), GRAPHSC, ROWS));
    tasks.put("duplicate rows", batch(ATOMS, GRAPHSC, ROWS.select(twice)));
    tasks.put("more atoms than rows", batch(ATOMS, GRAPHSC, ROWS.slice(0, 4)));
    tasks.put("fewer atoms than columns", batch(ATOMS.slice(0, 5), GRAPHSC, ROWS));
    tasks.put("uneven atoms, a blank row", batch(uneven, GRAPHSC, withBlank));
    tasks.put("huge lambda", batch(ATOMS, GRAPHSC.withLambda(1e300), ROWS));
    tasks.put("weak graph", batch(ATOMS, GRAPHSC.withGamma(0.02), ROWS));
    tasks.put("large rows", batch(ATOMS, GRAPHSC.withLambda(100), scaled(ROWS, 1000)));
    tasks.put("a hub", BATCH.withGraph(star()));
    tasks.put("non-negative", batch(ATOMS, constrained(Method.GRAPHSC, 0), ROWS));
    tasks.put("bad start", BATCH.withStart(Synthetic.gaussian(70, 18, 4).toSparse()));
    tasks.put("elastic net", alone(ATOMS, constrained(Method.LASSO, 0.3)));
    tasks.put("no rows", CodingTask.of(BATCH.dictionary(), GRAPHSC, ROWS.slice(0, 0)));
    tasks.put("loose: isolated nodes", BATCH.withGraph(cut));
    tasks.put("loose: no edges", BATCH.withGraph(bare));
    tasks.put("loose: lasso", alone(ATOMS, GRAPHSC.lasso()));
    tasks.put("loose: lasso, uneven atoms", alone(uneven, GRAPHSC.lasso()));
    tasks.put("loose: lasso, duplicate atoms", alone(ATOMS.select(twice), GRAPHSC.lasso()));
    tasks.put(
        "loose: lasso, nearly dense",
        alone(ATOMS, GRAPHSC.lasso().withLambda(0.02))
            .withStopping(new StoppingCriterion(1e-5, 500_000)));
    return solvers().stream()
        .flatMap(
            solver ->
                tasks.entrySet().stream().map(e -> Arguments.of(solver, e.getKey(), e.getValue())));
  }

  @ParameterizedTest(name = "{0}, {1}")
  @MethodSource("cases")
  void meetsTheOptimalityConditionsOrSaysWhyNot(String solver, String name, CodingTask task) {
    if (DUAL.contains(solver) && name.startsWith("loose")) {
      assertThatThrownBy(() -> Solvers.solve(solver, task, ExecutionContext.SERIAL))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("a neighbour for every row");
      return;
    }
    Solution solution = Solvers.solve(solver, task, ExecutionContext.SERIAL);
    double scale = Map.of("large rows", 1000, "a hub", 10).getOrDefault(name, 1);
    assertThat(Truth.of(task, solution.codes()).violation()).isLessThan(4e-5 * scale);
    assertThat(solution.converged()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void givesTheSameCodesOnAnyThreadsAndForSparseRows(String solver) {
    DenseMatrix rows = Synthetic.clustered(2500, 10, 3, 0.5, 1);
    CodingTask task = batch(ATOMS, GRAPHSC, rows).withStopping(StoppingCriterion.steps(3));
    CodingTask sparse =
        new CodingTask(
            task.dictionary(),
            GRAPHSC,
            rows.toSparse(),
            task.graph(),
            null,
            null,
            task.stopping(),
            null);
    assertThat(Solvers.solve(solver, sparse, new ExecutionContext(3, Listener.SILENT)).codes())
        .isEqualTo(Solvers.solve(solver, task, ExecutionContext.SERIAL).codes());
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void warnsWithATrueCertificateWhenItStopsShort(String solver) {
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    CodingTask task = BATCH.withStopping(new StoppingCriterion(1e-5, 2));
    Solution solution = Solvers.solve(solver, task, new ExecutionContext(1, listener));
    double violation = Truth.of(task, solution.codes()).violation();
    assertThat(solution.certificate()).isBetween(violation, 2 * violation);
    assertThat(warnings).singleElement().asString().contains(solver, "short of its tolerance");
  }

  @ParameterizedTest
  @ValueSource(strings = {"relaxation", "feature-sign", "ccd", "ista", "blockwise"})
  void descentNeverRaisesTheObjective(String solver) {
    CodingTask tied = reference().withStart(Codes.zeros(ROWS.rows(), ATOMS.rows()));
    for (CodingTask task : List.of(BATCH, tied, alone(ATOMS, GRAPHSC.lasso()))) {
      double last = Double.POSITIVE_INFINITY;
      for (int steps = 0; steps < 25; steps++) {
        SparseMatrix codes =
            Solvers.solve(
                    solver,
                    task.withStopping(StoppingCriterion.steps(steps)),
                    ExecutionContext.SERIAL)
                .codes();
        double objective = Truth.of(task, codes).objective();
        assertThat(objective).isLessThanOrEqualTo(last * (1 + 1e-9));
        last = objective;
      }
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  @RealData
  void reachesTheReferenceObjectiveOnUsps(String solver) {
    CodingTask task =
        batch(Shared.reference("dictionary"), GRAPHSC, Shared.uspsUnit("test"))
            .withStopping(new StoppingCriterion(5e-3, 20_000));
    SparseMatrix codes = Solvers.solve(solver, task, ExecutionContext.parallel()).codes();
    assertThat(Truth.of(task, codes).objective() / 2007 / 0.1957811).isCloseTo(1, within(1e-4));
  }

  @Property(tries = 15, seed = "1")
  void allAgreeWithTheActiveSetOnRandomElasticNets(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int atoms, @ForAll boolean positive) {
    Problem problem = new Problem(Method.LASSO, 0.05, 0, 0.5, positive, 0, 0, GRAPHSC.edges());
    CodingTask task =
        CodingTask.of(
            Dictionary.of(Synthetic.unit(atoms, 7, seed)), problem, Synthetic.unit(5, 7, ~seed));
    double best =
        Truth.of(task, Solvers.solve("active-set", task, ExecutionContext.SERIAL).codes())
            .objective();
    for (String solver : solvers()) {
      assertThat(
              Truth.of(task, Solvers.solve(solver, task, ExecutionContext.SERIAL).codes())
                  .objective())
          .as(solver)
          .isCloseTo(best, within(1e-7));
    }
  }

  private static Graph star() {
    int[][] lists = new int[ROWS.rows()][];
    Arrays.setAll(lists, i -> i == 0 ? IntStream.range(1, lists.length).toArray() : new int[] {0});
    return new Graph(lists, new float[0][]).weighted((i, j) -> 8);
  }

  private static CodingTask batch(DenseMatrix atoms, Problem problem, DenseMatrix rows) {
    return CodingTask.of(Dictionary.of(atoms), problem, rows).withGraph(Truth.graphOver(rows));
  }

  private static CodingTask alone(DenseMatrix atoms, Problem problem) {
    return CodingTask.of(Dictionary.of(atoms), problem, ROWS);
  }

  private static CodingTask reference() {
    DenseMatrix known = Synthetic.clustered(30, 10, 3, 0.4, 1);
    SparseMatrix referenceCodes =
        CodingTask.of(BATCH.dictionary(), GRAPHSC.lasso(), known).codes(ExecutionContext.SERIAL);
    Graph graph =
        Graph.oneWay(
            NeighborIndex.exact(known, ExecutionContext.SERIAL)
                .search(ROWS, 3, ExecutionContext.SERIAL));
    return BATCH.withReference(graph.weighted((i, j) -> 0.5 + j % 2), referenceCodes);
  }

  private static Problem constrained(Method method, double ridge) {
    return new Problem(method, 0.1, 1, ridge, true, 0, 0, GRAPHSC.edges());
  }

  private static DenseMatrix scaled(DenseMatrix rows, float gain) {
    float[][] scaled = new float[rows.rows()][rows.columns()];
    for (int i = 0; i < scaled.length; i++) {
      for (int j = 0; j < rows.columns(); j++) {
        scaled[i][j] = gain * rows.row(i)[j];
      }
    }
    return DenseMatrix.of(scaled);
  }
}
