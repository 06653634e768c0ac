package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Regularizer;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Goes from prepared rows to a dictionary and a problem with every choice made. */
final class DictionaryLearning {
  private static final double DEFAULT_LAMBDA = 0.1;
  private static final int HELD_OUT = 500;
  private static final int GRAPH_ITERATIONS = 5;
  private static final int BATCH_ITERATIONS = 50;
  private static final double DUAL_WORK = 1.5e8;

  private final TeacherConfig settings;
  private final Matrix rows;
  private final int atoms;
  private final int nonzeros;
  private final SplittableRandom random;
  private final ExecutionContext context;

  DictionaryLearning(
      TeacherConfig settings,
      Matrix rows,
      int atoms,
      SplittableRandom random,
      ExecutionContext context) {
    this.settings = settings;
    this.rows = rows;
    this.atoms = atoms;
    this.random = random;
    this.context = context;
    this.nonzeros = Objects.requireNonNullElse(settings.penalty().nonzeros(), 0);
    Require.that(nonzeros <= atoms, "nonzeros", "at most the " + atoms + " atoms", nonzeros);
  }

  /** The task whose solution is the rows' true codes. */
  CodingTask finalTask() {
    return settings.method().usesGraph() ? withGraph() : withoutGraph();
  }

  private CodingTask withoutGraph() {
    CodingTask task = firstTask(rows);
    requireAble(task);
    if (settings.dictionary().learnDictionary()) {
      String update = update("online");
      task =
          update.equals("online")
              ? online(task, Objects.requireNonNullElse(settings.dictionary().iterations(), 0))
              : alternate(calibrated(task), update, BATCH_ITERATIONS);
    }
    return announced(calibrated(task));
  }

  private CodingTask withGraph() {
    boolean learned = settings.dictionary().learnDictionary();
    boolean automatic = settings.graph().gamma() == null;
    int spare = learned ? Math.min(HELD_OUT, rows.rows() / 10) : 0;
    int[] held = Shuffle.sample(rows.rows(), automatic ? spare : 0, random.split());
    Matrix kept =
        rows.select(
            IntStream.range(0, rows.rows())
                .filter(i -> Arrays.binarySearch(held, i) < 0)
                .toArray());
    CodingTask first = firstTask(kept);
    TrainingGraph graph = TrainingGraph.of(settings.graph(), rows, context);
    requireAble(graph.task(first.dictionary(), first.problem()));

    CodingTask lasso = calibrated(learned ? online(first.lasso(), 0) : first.lasso());
    CodingTask task =
        graph.task(lasso.dictionary(), first.problem().withLambda(lasso.problem().lambda()));
    if (automatic) {
      int[] judged = held.length > 0 ? held : Shuffle.sample(rows.rows(), HELD_OUT, random.split());
      LocalSubproblem trial = LocalSubproblem.around(judged, task, graph.oneWay(judged));
      task = task.withProblem(task.problem().withGamma(GammaSearch.lower(trial, context)));
    }
    if (learned) {
      task = alternate(calibrated(task), update(graphUpdate()), GRAPH_ITERATIONS);
    }
    return announced(calibrated(task));
  }

  /** The method's problem on the starting dictionary, before any search. */
  private CodingTask firstTask(Matrix seeds) {
    Dictionary dictionary = Dictionary.of(firstAtoms(seeds), context);
    TeacherConfig.PenaltyConfig penalty = settings.penalty();
    Method method = settings.method();
    Regularizer regularizer = Regularizer.of(method);
    Problem problem =
        new Problem(
            method,
            regularizer.greedy() ? 0 : firstLambda(dictionary),
            Objects.requireNonNullElse(settings.graph().gamma(), regularizer.paperGamma()),
            penalty.ridge(),
            penalty.nonNegative(),
            regularizer.greedy() ? nonzeros : 0,
            settings.graph().edges());
    return CodingTask.of(dictionary, problem, seeds);
  }

  private DenseMatrix firstAtoms(Matrix seeds) {
    DenseMatrix given = settings.dictionary().dictionary();
    if (given == null) {
      return AtomInitializer.draw(seeds, atoms, random);
    }
    if (given.columns() != rows.columns()) {
      throw new InputException(
          "the dictionary's atoms have %s values, but preprocessed rows have %s%s"
              .formatted(
                  given.columns(),
                  rows.columns(),
                  given.rows() == rows.columns() ? ": transpose it, so that atoms are rows" : ""));
    }
    return settings.dictionary().learnDictionary() ? AtomInitializer.shortened(given) : given;
  }

  private double firstLambda(Dictionary dictionary) {
    TeacherConfig.PenaltyConfig penalty = settings.penalty();
    if (penalty.lambdaFraction() == null && nonzeros == 0) {
      double lambda = Objects.requireNonNullElse(penalty.lambda(), DEFAULT_LAMBDA);
      LambdaSearch.warnIfTiny(lambda, dictionary, rows, context);
      return lambda;
    }
    double largest =
        settings.dictionary().learnDictionary()
            ? LambdaSearch.largestUseful(rows)
            : LambdaSearch.largestUseful(dictionary, rows, penalty.nonNegative(), context);
    return largest * Objects.requireNonNullElse(penalty.lambdaFraction(), DEFAULT_LAMBDA);
  }

  private CodingTask online(CodingTask task, int passes) {
    return OnlineLearning.learn(calibrated(task), passes, wantedNonzeros(), random, context);
  }

  private CodingTask alternate(CodingTask task, String update, int usual) {
    int iterations = Objects.requireNonNullElse(settings.dictionary().iterations(), usual);
    return AlternatingMinimization.of(
            task, settings.solver(), DictionaryUpdates.named(update), iterations)
        .learn(task, context, round -> {});
  }

  /** The update that the user named, or else that of the solver's own paper, or the usual one. */
  private String update(String usual) {
    String solver = settings.solver();
    boolean paired = solver != null && DictionaryUpdates.names().contains(solver);
    return Objects.requireNonNullElse(settings.dictionary().update(), paired ? solver : usual);
  }

  /** The dual factorises ZᵀZ many times. For a large dictionary, descent gets as far sooner. */
  private String graphUpdate() {
    double work = (double) atoms * atoms * (atoms + rows.columns());
    return work <= DUAL_WORK ? "lagrange-dual" : "blockwise";
  }

  private int wantedNonzeros() {
    return Regularizer.of(settings.method()).greedy() ? 0 : nonzeros;
  }

  private CodingTask calibrated(CodingTask task) {
    return wantedNonzeros() == 0 ? task : LambdaSearch.forNonzeros(task, wantedNonzeros(), context);
  }

  private CodingTask announced(CodingTask task) {
    if (wantedNonzeros() > 0) {
      LambdaSearch.announce(task, wantedNonzeros(), context);
    }
    return task;
  }

  private void requireAble(CodingTask task) {
    String solver = settings.solver();
    if (solver != null) {
      Solvers.able(solver, task);
    }
  }
}
