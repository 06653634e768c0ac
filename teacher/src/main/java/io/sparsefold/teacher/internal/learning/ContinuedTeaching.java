package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.PredictorInfo;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ModelParts;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.PreparedRows;
import io.sparsefold.models.internal.scores.Centroids;
import io.sparsefold.models.internal.scores.Scoring;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Teaches a model from more rows. Its preprocessing, its problem and its atoms' numbers stay. A
 * graph model learns from the rows that it holds as well, and then holds the new ones too.
 */
public record ContinuedTeaching(Model previous, TeacherConfig config, ExecutionContext context) {
  /** On USPS in ten parts, 4 and 25 iterations gave nearly the same objective. */
  private static final int ITERATIONS = 5;

  /** The most iterations without the graph term, when nearly all rows of a graph model are new. */
  private static final int LASSO_ITERATIONS = 30;

  private static final int MAX_CENTROIDS = 1024;

  /** The settings that do not describe the model, and so may be given again. */
  private static final Set<String> FREE = Set.of("sample", "seed", "solver", "iterations");

  /** Where the provenance counts the rows of earlier parts. */
  private static final String EARLIER_ROWS = "earlier_rows";

  /** Refuses a model that cannot be continued. */
  public ContinuedTeaching {
    if (previous.method().usesGraph() && previous.reference() == null) {
      throw previous.lacksRows("its graph needs them to go on", "");
    }
    for (float[] atom : previous.dictionaryMatrix().array()) {
      if (Kernels.dot(atom, atom, atom.length) > 1.001) {
        throw new InputException(
            "the model's atoms were given, and are longer than learned ones may be: teach with `initialDictionary`");
      }
    }
  }

  /** Refuses settings that differ from the defaults, where the model has decided already. */
  public static void requireUnset(Map<String, Object> settings, Map<String, Object> defaults) {
    settings.forEach(
        (name, value) -> {
          if (!FREE.contains(name) && !value.equals(defaults.get(name))) {
            throw new InputException(
                "a continued model keeps its own settings, so leave out " + name.replace('_', ' '));
          }
        });
  }

  /** Learns from a sample whose columns are the model's. */
  public TeacherPipeline run(Sample sample) {
    PreparedRows prepared = PreparedRows.of(previous.preprocessing(), sample.rows(), context);
    Matrix added = prepared.rows();
    Require.atLeast("the number of rows", added.rows(), 1);
    SparseMatrix before =
        ExactCoder.of(previous).coder(GraphMode.REFERENCE).code(added, context.quiet());
    Matrix rows = withStoredRows(added);
    int first = rows.rows() - added.rows();
    long earlier = rowsSoFar();
    float[] usage = earlierUsage(before, 1 - (double) first / earlier, earlier);

    TrainingGraph graph =
        previous.method().usesGraph()
            ? TrainingGraph.of(previous.problem().edges(), null, false, rows, context)
            : null;
    Dictionary dictionary = Dictionary.of(previous.dictionaryMatrix(), context);
    CodingTask task =
        graph == null
            ? CodingTask.of(dictionary, previous.problem(), rows)
            : graph.task(dictionary, previous.problem());
    DictionaryUpdate update = new AnchoredUpdate(previous.dictionaryMatrix(), usage);
    int iterations = Objects.requireNonNullElse(config.iterations, ITERATIONS);
    double share = (double) added.rows() / (earlier + added.rows());

    // Some new rows are measured before the dictionary learns from them.
    List<Holdout> folds = Holdout.folds(added.rows(), null, config.seed);
    int[] places =
        folds.isEmpty()
            ? new int[0]
            : IntStream.of(folds.get(0).places()).map(i -> first + i).toArray();
    Holdout holdout = new Holdout(rows.rows(), places, graph);
    CodingTask kept = holdout.kept(graph == null ? task : task.lasso());
    int rounds = graph == null ? iterations : (int) (LASSO_ITERATIONS * share);
    Dictionary unseen = AlternatingMinimization.polish(kept, update, rounds, context).dictionary();
    task = AlternatingMinimization.polish(task.withDictionary(unseen), update, iterations, context);

    Map<String, Object> settings = new LinkedHashMap<>(previous.provenance().settings());
    settings.put(EARLIER_ROWS, earlier);
    boolean chosen = settings.containsKey("atoms") || settings.containsKey("dictionary");
    Disclosure disclosure =
        Disclosure.of(task, previous.parts().scoring != null && !chosen, context);
    task = disclosure.task();
    Solution solution = Solvers.solve(config.solver, task, context);
    float[] total = AnchoredUpdate.usage(solution.codes());
    Kernels.addScaled(1, usage, total, total.length);
    ModelParts parts = previous.withNetwork(null).parts();
    parts.reference = graph == null ? null : new ReferenceSet(rows, solution.codes());
    parts.usage = total;
    parts.errors = previous.errors(previous.parts().errors.isKnown() || !previous.hasEncoder());
    parts.copiedAtoms =
        Math.max(disclosure.copies(), graph == null ? previous.copiedAtoms().orElse(0) : 0);

    CodeStatistics heldOut = null;
    if (places.length >= Holdout.MIN_ROWS) {
      Matrix unscaled = prepared.unscaled();
      Scoring scoring = previous.parts().scoring;
      double lambda = scoring == null ? 0.1 : scoring.lambda();
      HeldOutFigures figures =
          HeldOutFigures.of(
              task, List.of(new Fold(holdout, unseen)), unscaled, lambda, this::centroids, context);
      parts.errors = parts.errors.mixedWith(figures.errors(0), share);
      if (scoring != null) {
        ErrorDistribution scores =
            scoring.heldOut().mixedWith(figures.scores(scoring.weights()), share);
        parts.scoring = new Scoring(lambda, centroids(unscaled), scoring.weights(), scores);
      }
      heldOut = figures.statistics();
    }
    Provenance source = Provenances.of(sample.rows(), config.seed, settings);
    Model model = previous.withAtoms(task.dictionary().atoms(), source).withParts(parts);
    SparseMatrix codes = solution.codes().slice(first, rows.rows());
    CodeDiagnostics diagnostics = CodeDiagnostics.of(model, added, codes, context);
    diagnostics.warnings().forEach(context.listener()::warning);
    warnOfStaleParts(model);
    return new TeacherPipeline(
        model,
        sample,
        task.withRows(added),
        new Solution(codes, solution.certificate(), solution.converged()),
        diagnostics.statistics(),
        heldOut);
  }

  /** The centroids of some new rows, and then as many of the model's own as there is room for. */
  private DenseMatrix centroids(Matrix unscaled) {
    Scoring scoring = previous.parts().scoring;
    Stream<float[]> earlier =
        scoring == null ? Stream.empty() : Arrays.stream(scoring.centroids().array());
    return DenseMatrix.of(
        Stream.concat(Arrays.stream(Centroids.of(unscaled, config.seed, context).array()), earlier)
            .limit(MAX_CENTROIDS)
            .toArray(float[][]::new));
  }

  private long rowsSoFar() {
    Provenance provenance = previous.provenance();
    return provenance.rows()
        + (provenance.settings().get(EARLIER_ROWS) instanceof Long rows ? rows : 0);
  }

  /**
   * The rows that a graph model holds, thinned to leave room in the sample, and then the new ones.
   */
  private Matrix withStoredRows(Matrix added) {
    ReferenceSet reference = previous.reference();
    if (reference == null) {
      return added;
    }
    Matrix stored = reference.rows();
    int room = Math.max(config.sampleSize() - added.rows(), config.sampleSize() / 2);
    Matrix kept =
        stored.select(Shuffle.sample(stored.rows(), room, new SplittableRandom(config.seed)));
    return Batches.join(List.of(Dataset.Batch.of(kept), Dataset.Batch.of(added)), added.columns())
        .rows();
  }

  /**
   * How much the earlier rows that are no longer held used each atom. A model that does not record
   * it is taken to have used all atoms alike, as much as the new rows' codes do on average.
   */
  private float[] earlierUsage(SparseMatrix codes, double share, long earlier) {
    float[] usage = previous.parts().usage.clone();
    if (usage.length == 0) {
      usage = AnchoredUpdate.usage(codes);
      double sum = 0;
      for (float each : usage) {
        sum += each;
      }
      Arrays.fill(usage, (float) (sum / usage.length * (double) earlier / codes.rows()));
    }
    Kernels.scale((float) Math.max(0, share), usage, usage, usage.length);
    return usage;
  }

  private void warnOfStaleParts(Model model) {
    if (previous.hasEncoder()) {
      context.warning(
          "the %s encoder is stale, since it predicts the old atoms' codes, and is left out: train again, with the old model as `initialEncoder` to start from its weights",
          Require.word(previous.requireNetwork().kind()));
    }
    if (model.predictorInfo().filter(PredictorInfo::stale).isPresent()) {
      context.warning(
          "the saved classifier or clusters are stale, since they read the old codes: classify or cluster again");
    }
  }
}
