package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Heartbeat;
import io.sparsefold.teacher.internal.Regularizer;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.DictionaryUpdates;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Goes from prepared rows to a dictionary and a problem with every choice made. */
final class DictionaryLearning {
  private static final double DEFAULT_LAMBDA = 0.1;
  private static final int GAMMA_ROWS = 8192;
  private static final int GRAPH_ITERATIONS = 5;
  private static final int BATCH_ITERATIONS = 50;
  private static final double DUAL_WORK = 1.5e8;

  private final TeacherConfig settings;
  private final Matrix rows;
  private final @Nullable DenseMatrix given;
  private final int atoms;
  private final int nonzeros;
  private final boolean learned;
  private final SplittableRandom random;
  private final ExecutionContext context;

  DictionaryLearning(
      TeacherConfig settings,
      Matrix rows,
      @Nullable DenseMatrix given,
      int atoms,
      SplittableRandom random,
      ExecutionContext context) {
    this.settings = settings;
    this.rows = rows;
    this.given = given;
    this.atoms = atoms;
    this.learned = settings.dictionary().learnDictionary();
    this.random = random;
    this.context = context;
    this.nonzeros = Objects.requireNonNullElse(settings.penalty().nonzeros(), 0);
    Require.that(nonzeros <= atoms, "nonzeros", "at most the " + atoms + " atoms", nonzeros);
  }

  /**
   * The result of learning.
   *
   * @param task its solution is the rows' true codes
   * @param heldOut the task of coding, as new rows, some that its dictionary has not seen; null if
   *     too few can be spared
   */
  record Result(CodingTask task, @Nullable CodingTask heldOut) {}

  /**
   * Learns. Held-out rows are kept from the dictionary itself where they decide something about it:
   * λ, or when to stop. Otherwise it learns from every row, and a short pilot run without the
   * held-out rows stands in for it when they are coded.
   */
  Result learn() {
    return settings.method().usesGraph() ? withGraph() : withoutGraph();
  }

  private Result withoutGraph() {
    Holdout holdout = new Holdout(rows, drawHeldOut(), null);
    boolean withheld = withholds(holdout);
    CodingTask task = firstTask(withheld ? holdout.kept() : rows);
    requireAble(task);
    if (learned) {
      String update = update("online");
      task =
          update.equals("online")
              ? online(task, holdout, passes())
              : alternate(calibrated(task), update, BATCH_ITERATIONS);
    }
    task = CodingTask.of(task.dictionary(), task.problem(), rows);
    return finish(task, holdout, withheld || !learned ? task.dictionary() : null);
  }

  private Result withGraph() {
    boolean automatic = settings.graph().gamma() == null;
    int[] forGamma =
        Shuffle.sample(
            rows.rows(), automatic && learned ? Holdout.spare(rows.rows()) : 0, random.split());
    Holdout split = new Holdout(rows, forGamma.length > 0 ? forGamma : drawHeldOut(), null);
    boolean withheld = withholds(split);
    boolean unseenOnline = withheld || forGamma.length > 0;
    CodingTask first = firstTask(unseenOnline ? split.kept() : rows);
    TrainingGraph graph = TrainingGraph.of(settings.graph(), rows, context);
    requireAble(graph.task(first.dictionary(), first.problem()));

    CodingTask lasso = calibrated(learned ? online(first.lasso(), split, 0) : first.lasso());
    CodingTask task =
        graph.task(lasso.dictionary(), first.problem().withLambda(lasso.problem().lambda()));
    if (automatic) {
      int[] judged =
          forGamma.length > 0
              ? forGamma
              : Shuffle.sample(rows.rows(), Holdout.MAX_ROWS, random.split());
      LocalSubproblem local =
          LocalSubproblem.around(judged, task, graph.oneWay(judged), GAMMA_ROWS);
      double gamma = Heartbeat.during("choosing gamma", context, c -> GammaSearch.lower(local, c));
      task = task.withProblem(task.problem().withGamma(gamma));
    }
    if (learned) {
      CodingTask seen = withheld ? LocalSubproblem.restricted(task, split.keptPlaces()) : task;
      seen = alternate(calibrated(seen), update(graphUpdate()), GRAPH_ITERATIONS);
      task = task.withDictionary(seen.dictionary()).withProblem(seen.problem());
    }
    Dictionary unseen =
        withheld || !learned ? task.dictionary() : unseenOnline ? lasso.dictionary() : null;
    return finish(task, new Holdout(rows, split.places(), graph), unseen);
  }

  /** Settles λ. The dictionary that has not seen the held-out rows is null if there is none yet. */
  private Result finish(CodingTask task, Holdout holdout, @Nullable Dictionary unseen) {
    if (!holdout.usable()) {
      return new Result(announced(calibrated(task)), null);
    }
    Dictionary judged = unseen != null ? unseen : pilot(task, holdout);
    Function<Problem, CodingTask> asNewRows =
        problem -> holdout.asNewRows(judged, problem, context);
    if (wantedNonzeros() == 0 || (!learned && task.graph() == null)) {
      CodingTask settled = announced(calibrated(task));
      return new Result(settled, asNewRows.apply(settled.problem()));
    }
    CodingTask settled = LambdaSearch.forNonzeros(task, asNewRows, wantedNonzeros(), context);
    return new Result(settled, announced(asNewRows.apply(settled.problem())));
  }

  /** Drawn apart from learning's own choices, which they must not change. */
  private int[] drawHeldOut() {
    int count = learned ? Holdout.spare(rows.rows()) : Math.min(rows.rows(), Holdout.MAX_ROWS);
    return Shuffle.sample(rows.rows(), count, new SplittableRandom(~settings.seed()));
  }

  private boolean withholds(Holdout holdout) {
    return learned && holdout.usable() && (wantedNonzeros() > 0 || atoms >= Dictionary.LARGE);
  }

  private Dictionary pilot(CodingTask task, Holdout holdout) {
    SplittableRandom own = new SplittableRandom(~settings.seed()).split();
    Matrix kept = holdout.kept();
    Problem problem = task.graph() == null ? task.problem() : task.problem().lasso();
    CodingTask start = CodingTask.of(Dictionary.of(firstAtoms(kept, own), context), problem, kept);
    OnlineSchedule schedule =
        OnlineSchedule.of(kept, atoms, task.graph() == null ? passes() : 0).pilot();
    return OnlineLearning.learn(start, schedule, 0, own, context.quiet()).dictionary();
  }

  private int passes() {
    return Objects.requireNonNullElse(settings.dictionary().iterations(), 0);
  }

  /** The method's problem on the starting dictionary, before any search. */
  CodingTask firstTask(Matrix seeds) {
    Dictionary dictionary = Dictionary.of(firstAtoms(seeds, random), context);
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
            regularizer.greedy() ? (nonzeros > 0 ? nonzeros : Math.min(atoms, rows.columns())) : 0,
            Objects.requireNonNullElse(penalty.tolerance(), 0.0),
            settings.graph().edges());
    return CodingTask.of(dictionary, problem, seeds);
  }

  private DenseMatrix firstAtoms(Matrix seeds, SplittableRandom draws) {
    if (given == null) {
      return AtomInitializer.draw(seeds, atoms, draws);
    }
    return learned ? AtomInitializer.shortened(given) : given;
  }

  private double firstLambda(Dictionary dictionary) {
    TeacherConfig.PenaltyConfig penalty = settings.penalty();
    if (penalty.lambdaFraction() == null && nonzeros == 0) {
      double lambda = Objects.requireNonNullElse(penalty.lambda(), DEFAULT_LAMBDA);
      LambdaSearch.warnIfTiny(lambda, dictionary, rows, context);
      return lambda;
    }
    double largest =
        learned
            ? LambdaSearch.largestUseful(rows)
            : LambdaSearch.largestUseful(dictionary, rows, penalty.nonNegative(), context);
    return largest * Objects.requireNonNullElse(penalty.lambdaFraction(), DEFAULT_LAMBDA);
  }

  private CodingTask online(CodingTask task, Holdout holdout, int passes) {
    if (MinibatchLearning.suits(atoms, rows.columns(), rows instanceof SparseMatrix)
        && settings.dictionary().update() == null) {
      Matrix heldOut = holdout.usable() ? holdout.held() : rows.slice(0, 0);
      return MinibatchLearning.learn(
          calibrated(task), heldOut, passes, wantedNonzeros(), random, context);
    }
    OnlineSchedule schedule = OnlineSchedule.of(task.rows(), atoms, passes);
    return OnlineLearning.learn(calibrated(task), schedule, wantedNonzeros(), random, context);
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

  /** The mean number of nonzeros that λ is to give; 0 if λ is not to be found. */
  int wantedNonzeros() {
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
