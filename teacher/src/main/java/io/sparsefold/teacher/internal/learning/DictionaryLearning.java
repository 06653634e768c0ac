package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Heartbeat;
import io.sparsefold.teacher.internal.Masks;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.preparation.Defaults;
import io.sparsefold.teacher.internal.preparation.HiddenValues;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Goes from prepared rows to a dictionary and a problem with every choice made.
 *
 * <p>The atoms are learned without some held-out rows, which then choose γ and λ, and last join a
 * few more rounds. Where those rows are few, learning is repeated for further folds, only to judge
 * by them.
 */
final class DictionaryLearning {
  private static final double FIRST_LAMBDA_FRACTION = 0.1;
  private static final int GAMMA_ROWS = 8192;
  private static final int GRAPH_ITERATIONS = 5;
  private static final int BATCH_ITERATIONS = 50;
  private static final double DUAL_WORK = 1.5e8;

  /** The last rounds are one for each so large a share of the rows that was held out. */
  private static final double SHARE_PER_ROUND = 0.07;

  private final TeacherConfig settings;
  private final Defaults defaults;
  private final Matrix rows;
  private final @Nullable Masks masks;
  private final @Nullable DenseMatrix given;
  private final int atoms;
  private final int nonzeros;
  private final SplittableRandom random;
  private final ExecutionContext context;

  /**
   * The result of learning.
   *
   * @param task its solution is the rows' true codes
   * @param folds none if there are too few rows
   */
  record Result(CodingTask task, List<Fold> folds) {}

  DictionaryLearning(
      Defaults defaults,
      Matrix rows,
      @Nullable Masks masks,
      @Nullable DenseMatrix given,
      int atoms) {
    this.settings = defaults.config();
    this.defaults = defaults;
    this.rows = rows;
    this.masks = masks;
    this.given = given;
    this.atoms = atoms;
    this.random = new SplittableRandom(settings.seed);
    this.context = defaults.context();
    this.nonzeros = Objects.requireNonNullElse(settings.nonzeros, 0);
    Require.that(nonzeros <= atoms, "nonzeros", "at most the " + atoms + " atoms", nonzeros);
  }

  Result learn() {
    boolean choosesBandwidth = settings.weighting == Weighting.HEAT && settings.bandwidth == null;
    TrainingGraph graph =
        settings.method.usesGraph()
            ? TrainingGraph.of(settings.edges(), settings.graph, choosesBandwidth, rows, context)
            : null;
    boolean learned = settings.learnDictionary;
    List<Holdout> holdouts = Holdout.folds(rows.rows(), graph, settings.seed);
    Holdout first =
        holdouts.isEmpty() ? new Holdout(rows.rows(), new int[0], graph) : holdouts.get(0);
    CodingTask task = firstTask(firstAtoms(first), graph);
    if (settings.solver != null && masks == null) {
      Solvers.able(settings.solver, task);
    }
    task = learned ? fit(task, first, true, context) : withGamma(calibrated(task), first);

    List<Fold> folds = new ArrayList<>();
    for (Holdout holdout :
        holdouts.subList(
            0, atoms < Dictionary.LARGE ? holdouts.size() : Math.min(1, holdouts.size()))) {
      context.progress("learning without other rows", folds.size(), holdouts.size());
      CodingTask unseen =
          folds.isEmpty() || !learned
              ? task
              : fit(task.withDictionary(firstAtoms(holdout)), holdout, false, context.quiet());
      folds.add(new Fold(holdout, unseen.dictionary()));
    }
    if (learned && !folds.isEmpty() && !isLarge()) {
      int rounds = (int) Math.ceil(first.places().length / SHARE_PER_ROUND / rows.rows());
      String update = update(graph == null ? "online" : graphUpdate());
      task = AlternatingMinimization.polish(task, DictionaryUpdate.named(update), rounds, context);
    }
    return new Result(withLambda(task, folds), folds);
  }

  /**
   * The task over all rows, with atoms that were learned without some. A graph method starts from
   * the lasso's.
   */
  private CodingTask fit(
      CodingTask all, Holdout holdout, boolean choosesGamma, ExecutionContext run) {
    CodingTask task = all;
    if (all.graph() != null || update("online").equals("online")) {
      CodingTask start = calibrated(holdout.kept(all.graph() == null ? all : all.lasso()));
      int passes = all.graph() == null ? iterations(0) : 0;
      OnlineSchedule schedule =
          isLarge()
              ? OnlineSchedule.ofLarge(start.rows(), atoms, passes)
              : OnlineSchedule.of(start.rows(), atoms, passes);
      schedule = masks != null && passes == 0 ? schedule.forGaps() : schedule;
      Matrix judged = rows.select(isLarge() && passes == 0 ? holdout.places() : new int[0]);
      CodingTask online =
          new OnlineLearning(start, schedule, wantedNonzeros(), random).learn(judged, run);
      task = adopting(all, all.graph() == null ? online : calibrated(online));
      if (all.graph() == null) {
        return task;
      }
    }
    task = choosesGamma ? withGamma(task, holdout) : task;
    DictionaryUpdate update = DictionaryUpdate.named(update(graphUpdate()));
    int rounds = iterations(all.graph() == null ? BATCH_ITERATIONS : GRAPH_ITERATIONS);
    CodingTask kept = calibrated(linked(holdout.kept(task)));
    AlternatingMinimization learner =
        AlternatingMinimization.of(kept, settings.solver, update, rounds);
    return adopting(task, learner.learn(kept, run, round -> {}));
  }

  /**
   * Without the rows whose neighbours are all held out, if the named solver needs an edge for each.
   */
  private CodingTask linked(CodingTask task) {
    Graph graph = task.graph();
    if (graph == null
        || settings.solver == null
        || Solvers.named(settings.solver).whyNot(task).isEmpty()) {
      return task;
    }
    int[] linked =
        IntStream.range(0, task.rows().rows()).filter(i -> graph.degree(i) > 0).toArray();
    return linked.length == 0 ? task : LocalSubproblem.restricted(task, linked);
  }

  /** A task with the atoms and the λ of another. */
  private static CodingTask adopting(CodingTask task, CodingTask learned) {
    return task.withDictionary(learned.dictionary())
        .withProblem(task.problem().withLambda(learned.problem().lambda()));
  }

  private CodingTask withGamma(CodingTask task, Holdout holdout) {
    TrainingGraph graph = holdout.graph();
    if (graph == null || settings.gamma != null) {
      return task;
    }
    int[] judged = holdout.places().length > 0 ? holdout.places() : holdout.keptPlaces();
    LocalSubproblem local = LocalSubproblem.around(judged, task, graph.oneWay(judged), GAMMA_ROWS);
    double gamma =
        Heartbeat.during("choosing gamma", context, run -> GammaSearch.lower(local, run));
    return task.withProblem(task.problem().withGamma(gamma));
  }

  /** Settles λ on the held-out rows, if it is to be searched for. */
  private CodingTask withLambda(CodingTask task, List<Fold> folds) {
    Function<Problem, List<CodingTask>> judged =
        problem ->
            folds.isEmpty()
                ? List.of(task.withProblem(problem))
                : folds.stream()
                    .map(fold -> fold.asNewRows(task.withProblem(problem), context))
                    .toList();
    if (defaults.hidesValues(rows)) {
      float[] offset = masks == null ? null : masks.offset();
      HiddenValues hidden =
          new HiddenValues(judged.apply(task.problem()), offset, settings.seed, context);
      return task.withProblem(hidden.best(task.problem(), defaults.searchesRidge()));
    }
    return wantedNonzeros() == 0
        ? task
        : LambdaSearch.settled(task, judged, wantedNonzeros(), context);
  }

  /** The method's problem over all rows on the starting dictionary, before any search. */
  private CodingTask firstTask(Dictionary dictionary, @Nullable TrainingGraph graph) {
    boolean greedy = settings.method == Method.OMP;
    Problem problem =
        new Problem(
            settings.method,
            greedy ? 0 : firstLambda(dictionary),
            defaults.gamma(),
            defaults.ridge(rows),
            settings.nonNegative,
            greedy ? (nonzeros > 0 ? nonzeros : Math.min(atoms, rows.columns())) : 0,
            Objects.requireNonNullElse(settings.tolerance, 0.0),
            settings.edges());
    return graph == null
        ? CodingTask.of(dictionary, problem, rows).withMasks(masks)
        : graph.task(dictionary, problem);
  }

  private Dictionary firstAtoms(Holdout holdout) {
    if (given != null) {
      return Dictionary.of(
          settings.learnDictionary ? AtomInitializer.shortened(given) : given, context);
    }
    return Dictionary.of(
        AtomInitializer.draw(withMeans(rows.select(holdout.keptPlaces())), atoms, random), context);
  }

  /** Some of the rows, with their columns' means in any gaps. */
  private Matrix withMeans(Matrix some) {
    if (masks == null) {
      return some;
    }
    float[] means = Moments.of(some).center();
    return RowOps.map(some.toDense(), row -> Gaps.filled(row, means));
  }

  private double firstLambda(Dictionary dictionary) {
    if (settings.lambda != null) {
      LambdaSearch.warnIfTiny(settings.lambda, dictionary, rows, context);
      return settings.lambda;
    }
    if (!settings.setsSparsity()) {
      return defaults.lambda(rows);
    }
    double largest =
        settings.learnDictionary
            ? LambdaSearch.largestUseful(withMeans(rows))
            : LambdaSearch.largestUseful(
                dictionary, withMeans(rows), settings.nonNegative, context);
    return largest * Objects.requireNonNullElse(settings.lambdaFraction, FIRST_LAMBDA_FRACTION);
  }

  /** Whether learning keeps no matrix of atoms by atoms, until any graph term comes in. */
  private boolean isLarge() {
    return ResidualLearner.suits(atoms, rows.columns(), rows instanceof SparseMatrix)
        && settings.update == null;
  }

  private int iterations(int usual) {
    return Objects.requireNonNullElse(settings.iterations, usual);
  }

  /** The update that the user named, or else that of the solver's own paper, or the usual one. */
  private String update(String usual) {
    String solver = settings.solver;
    boolean paired = solver != null && DictionaryUpdate.names().contains(solver);
    return Objects.requireNonNullElse(settings.update, paired ? solver : usual);
  }

  /** The dual factorises ZᵀZ many times. For a large dictionary, descent gets as far sooner. */
  private String graphUpdate() {
    double work = (double) atoms * atoms * (atoms + rows.columns());
    return work <= DUAL_WORK ? "lagrange-dual" : "blockwise";
  }

  /** The mean number of nonzeros that λ is to give; 0 if λ is not to be found. */
  private int wantedNonzeros() {
    return settings.method == Method.OMP ? 0 : nonzeros;
  }

  private CodingTask calibrated(CodingTask task) {
    return wantedNonzeros() == 0 ? task : LambdaSearch.forNonzeros(task, wantedNonzeros(), context);
  }
}
