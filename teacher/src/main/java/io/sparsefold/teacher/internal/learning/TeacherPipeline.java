package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.GapCount;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.ModelParts;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.preprocessing.CenterColumns;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.models.internal.scores.Centroids;
import io.sparsefold.models.internal.scores.Scoring;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.GapFiller;
import io.sparsefold.teacher.internal.Heartbeat;
import io.sparsefold.teacher.internal.MaskedSolver;
import io.sparsefold.teacher.internal.Masks;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.preparation.Defaults;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The teacher's whole job, from a sample of raw rows to a model.
 *
 * @param sample the rows that it learned from
 * @param task that of coding them
 * @param solution their codes under the model's dictionary
 * @param heldOut the figures of rows that were not learned from; null if there are too few
 */
public record TeacherPipeline(
    Model model,
    Sample sample,
    CodingTask task,
    Solution solution,
    CodeStatistics statistics,
    @Nullable CodeStatistics heldOut) {
  /** Prepares, learns, codes, and warns if the codes are poor. */
  public static TeacherPipeline of(TeacherConfig config, Sample drawn, ExecutionContext context) {
    Provenance source = Provenances.of(drawn.rows(), config.seed, config.toMap());
    return Heartbeat.during("teaching", context, beating -> run(config, drawn, source, beating));
  }

  private static TeacherPipeline run(
      TeacherConfig config, Sample drawn, Provenance source, ExecutionContext context) {
    List<Integer> ignored = drawn.data().ignoredColumns();
    if (drawn.rows().rows() == 0 || drawn.rows().columns() == 0) {
      throw new InputException("there is nothing to learn from: the data is " + drawn.rows());
    }
    PreprocessingConfig.check(drawn.rows(), ignored, config.missing == Missing.MASK, context);
    boolean gaps = Gaps.incomplete(drawn.rows(), ignored).length > 0;
    if (gaps) {
      requireLearnable(config, drawn, context);
      if (config.filling().isPresent()) {
        return run(config, filled(config.filling().get(), drawn, context), source, context);
      }
    }

    Defaults defaults = new Defaults(config, context);
    Defaults.Preparation preparation = defaults.preparation(drawn);
    Sample sample = preparation.sample();
    Matrix raw = gaps ? sample.rows().toDense() : sample.rows();
    Preprocessing preprocessing =
        withOffset(preparation.steps().fit(raw, ignored, config.seed, context), config.offset);
    DenseMatrix given = givenAtoms(config, preprocessing.outputWidth(), context);
    int atoms = given != null ? given.rows() : defaults.atoms(raw.rows());
    TeachingHeap.require(config, raw, preprocessing, atoms);
    MaskedPreprocessing masked = new MaskedPreprocessing(preprocessing);
    Matrix rows = gaps ? masked.apply(raw, context) : preprocessing.apply(raw, context);

    DictionaryLearning.Result learned =
        new DictionaryLearning(
                defaults, rows, gaps ? new Masks(masked.offset()) : null, given, atoms)
            .learn();
    CodingTask task = learned.task();
    Disclosure disclosure =
        config.learnDictionary
            ? Disclosure.of(task, given == null && config.atoms == null, context)
            : new Disclosure(task, 0);
    task = disclosure.task();
    Solution solution = Solvers.solve(config.solver, task, context);
    SparseMatrix codes = solution.codes();
    ModelParts parts = new ModelParts();
    parts.reference = config.method.usesGraph() ? new ReferenceSet(rows, codes) : null;
    parts.patch = sample.data().patch();
    parts.usage = AnchoredUpdate.usage(codes);
    parts.copiedAtoms = disclosure.copies();
    List<String> columns = sample.data().columnNames();
    Model model =
        new Model(task.problem(), columns, preprocessing, task.dictionary().atoms(), source)
            .withParts(parts);
    Matrix whole = task.wholeRows(codes);
    CodeDiagnostics diagnostics = CodeDiagnostics.of(model, whole, codes, context);
    diagnostics.warnings().forEach(context.listener()::warning);
    if (learned.folds().stream().mapToInt(fold -> fold.holdout().places().length).sum()
        < Holdout.MIN_ROWS) {
      return new TeacherPipeline(model, sample, task, solution, diagnostics.statistics(), null);
    }
    Preprocessing before = preprocessing.unscaled();
    Matrix known = gaps ? model.filled(raw, codes) : raw;
    Matrix unscaled =
        before.steps().isEmpty()
            ? known
            : before.equals(preprocessing) && !gaps ? rows : before.apply(known, context);
    Function<Matrix, DenseMatrix> centroids = some -> Centroids.of(some, config.seed, context);
    double lambda = Defaults.scoringLambda(whole);
    HeldOutFigures figures =
        HeldOutFigures.of(task, learned.folds(), unscaled, lambda, centroids, context);
    double energy = Moments.of(whole).energy();
    float[] weights = figures.weights(energy, Moments.of(unscaled).energy());
    parts.errors = figures.errors(energy);
    parts.scoring =
        new Scoring(lambda, centroids.apply(unscaled), weights, figures.scores(weights));
    model = model.withParts(parts);
    diagnostics.judge(model, whole, figures.statistics(), context);
    return new TeacherPipeline(
        model, sample, task, solution, diagnostics.statistics(), figures.statistics());
  }

  /** The sample, with each gap filled by a model that is taught for that alone. */
  private static Sample filled(TeacherConfig filling, Sample drawn, ExecutionContext context) {
    context.notice(
        "a graph, `pca` and the batch updates need whole rows, so a dictionary is first learned with masks, to fill the gaps");
    Model model = of(filling, drawn, context.quiet()).model();
    return drawn.withRows(GapFiller.exactly(model, drawn.rows(), context));
  }

  /** Refuses what cannot be done with gaps: a named solver, and learning about an empty column. */
  private static void requireLearnable(
      TeacherConfig config, Sample drawn, ExecutionContext context) {
    MaskedSolver.requireAble(config.solver, config.method);
    Dataset data = drawn.data();
    GapCount gaps = new GapCount(data.ignoredColumns());
    gaps.add(drawn.rows());
    if (drawn.isWhole()) {
      gaps.warnOfEmptyRows(context.listener());
    }
    float[][] rows = drawn.rows().toDense().array();
    String empty =
        IntStream.range(0, data.columns())
            .filter(
                j ->
                    !data.ignoredColumns().contains(j)
                        && Moments.known(rows, j).findAny().isEmpty())
            .mapToObj(j -> Locations.column(data.columnNames(), j))
            .collect(Collectors.joining(","));
    if (!empty.isEmpty() && (config.learnDictionary || config.preprocessing().fitsColumns())) {
      throw new InputException(
          "no row%s has a value in column %s, so nothing can be learned about it: use `ignore=%s`"
              .formatted(drawn.isWhole() ? "" : " of the sample", empty, empty));
    }
  }

  /** The steps, which also subtract the offset of given atoms before any scaling to length 1. */
  private static Preprocessing withOffset(Preprocessing steps, @Nullable DenseMatrix offset) {
    if (offset == null) {
      return steps;
    }
    Require.that(
        offset.columns() == steps.outputWidth(),
        "the dictionary's offset",
        steps.outputWidth() + " values",
        offset.columns());
    Preprocessing shifted = steps.unscaled().then(new CenterColumns(offset.row(0)));
    return steps.equals(steps.unscaled()) ? shifted : shifted.then(new UnitLength());
  }

  /** The user's atoms as rows. PyTorch's linear layers store them as columns. */
  private static @Nullable DenseMatrix givenAtoms(
      TeacherConfig config, int width, ExecutionContext context) {
    DenseMatrix given = config.dictionary;
    if (given == null) {
      return null;
    }
    if (given.columns() != width) {
      if (given.rows() != width) {
        throw new InputException(
            "the dictionary's atoms have %s values, but preprocessed rows have %s"
                .formatted(given.columns(), width));
      }
      given = given.transposed();
      context.notice(
          "the dictionary is %s x %s: taking its columns as the atoms", width, given.rows());
    }
    int count = Objects.requireNonNullElse(config.atoms, given.rows());
    Require.that(
        count == given.rows(), "`atoms`", given.rows() + ", as in the given dictionary", count);
    return given;
  }
}
