package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.GapCount;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.MaskedEncoder;
import io.sparsefold.teacher.internal.lasso.MaskedSolver;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The teacher's job on a sample with gaps. The lasso and matching pursuit are learned with masks. A
 * graph, a projection and the batch updates need whole rows, so for them such a model first fills
 * the gaps.
 */
final class MaskedTeaching {
  /** The rows on which a λ is tried. */
  private static final int TRIAL_ROWS = 1024;

  private final TeacherConfig config;
  private final Sample drawn;
  private final Dataset sample;
  private final Matrix raw;
  private final ExecutionContext context;

  MaskedTeaching(TeacherConfig config, Sample drawn, ExecutionContext context) {
    this.config = config;
    this.drawn = drawn;
    this.sample = drawn.data();
    this.raw = drawn.rows();
    this.context = context;
  }

  /** Prepares, learns, codes, and warns if the codes are poor. */
  TeacherPipeline run() {
    MaskedSolver.requireAble(config.solver(), config.method());
    // Refuses an infinite value before it can spread through a mean.
    var unused =
        new MaskedPreprocessing(
                PreprocessingConfig.ignoring(raw.columns(), sample.ignoredColumns()))
            .apply(raw, context);
    requireEveryColumn();
    GapCount gaps = new GapCount(sample.ignoredColumns());
    gaps.add(raw);
    if (drawn.isWhole()) {
      gaps.warnOfEmptyRows(context.listener());
    }
    TeacherConfig.PenaltyConfig penalty = config.penalty();
    if (Stream.of(
            penalty.lambda(), penalty.lambdaFraction(), penalty.nonzeros(), penalty.tolerance())
        .allMatch(Objects::isNull)) {
      context
          .listener()
          .notice(
              "the default lambda shrinks filled values: if they are the aim, try `lambda=0.01` and `ridge=0.1`");
    }
    String obstacle = needsWholeRows();
    if (obstacle != null) {
      context
          .listener()
          .notice(
              obstacle
                  + " needs whole rows, so a dictionary is first learned with masks, to fill the gaps");
    }
    Model model = learn(obstacle == null ? context : context.quiet());
    MaskedEncoder encoder =
        MaskedEncoder.of(
            model,
            ExactCoder.of(model).encoder(GraphMode.NONE).withThreads(context.threads()),
            false,
            context);
    SparseMatrix codes = encoder.encode(raw);
    if (obstacle != null) {
      return TeacherPipeline.run(config, filled(model, codes), context);
    }
    DenseMatrix prepared = wholeRows(model, codes);
    CodeDiagnostics diagnostics = CodeDiagnostics.of(model, prepared, codes, context);
    diagnostics.warnings().forEach(context.listener()::warning);
    return new TeacherPipeline(model, prepared, codes, encoder.certificate(), diagnostics, null);
  }

  /** The setting that cannot work with masks, if there is one. */
  private @Nullable String needsWholeRows() {
    String update = config.dictionary().update();
    if (config.method().usesGraph()) {
      return "`method=" + Require.word(config.method()) + "`";
    } else if (config.preprocessing().pca() != null) {
      return "`pca`";
    }
    return update == null || update.equals("online") ? null : "`update=" + update + "`";
  }

  private void requireEveryColumn() {
    if (!config.dictionary().learnDictionary() && !config.preprocessing().fitsColumns()) {
      return;
    }
    boolean[] seen = new boolean[raw.columns()];
    sample.ignoredColumns().forEach(column -> seen[column] = true);
    float[] row = new float[raw.columns()];
    for (int i = 0; i < raw.rows(); i++) {
      raw.copyRow(i, row);
      for (int j = 0; j < row.length; j++) {
        seen[j] |= !Float.isNaN(row[j]);
      }
    }
    String empty =
        IntStream.range(0, seen.length)
            .filter(j -> !seen[j])
            .mapToObj(
                j -> sample.columnNames().isEmpty() ? "" + (j + 1) : sample.columnNames().get(j))
            .collect(Collectors.joining(","));
    if (!empty.isEmpty()) {
      throw new InputException(
          "no row%s has a value in column %s, so nothing can be learned about it: use `ignore=%s`"
              .formatted(drawn.isWhole() ? "" : " of the sample", empty, empty));
    }
  }

  /** A model without a graph or a projection. */
  private Model learn(ExecutionContext run) {
    PreprocessingConfig asked = config.preprocessing();
    Preprocessing preprocessing =
        new PreprocessingConfig(asked.center(), asked.standardize(), null, asked.normalize())
            .fit(raw.toDense(), sample.ignoredColumns(), config.seed(), run);
    MaskedPreprocessing masked = new MaskedPreprocessing(preprocessing);
    DenseMatrix rows = masked.apply(raw, run);
    // Atoms that were given for projected rows are of no use here.
    DenseMatrix given =
        asked.pca() != null
            ? null
            : TeacherPipeline.givenAtoms(config.dictionary(), rows.columns(), run);
    int atoms =
        given != null
            ? given.rows()
            : TeacherPipeline.atomsFor(config.dictionary(), rows.rows(), run);
    SplittableRandom random = new SplittableRandom(config.seed());
    float[] means = Moments.of(rows).center();
    DenseMatrix seeds =
        DenseMatrix.of(
            Arrays.stream(rows.array())
                .map(row -> Gaps.filled(row, means))
                .toArray(float[][]::new));
    DictionaryLearning learning = new DictionaryLearning(config, seeds, given, atoms, random, run);
    CodingTask first = learning.firstTask(seeds);
    Problem problem = config.method().usesGraph() ? first.problem().lasso() : first.problem();
    CodingTask task = CodingTask.of(first.dictionary(), problem, rows);
    int nonzeros = learning.wantedNonzeros();
    DenseMatrix trial = rows.select(Shuffle.sample(rows.rows(), TRIAL_ROWS, random.split()));
    if (given == null || config.dictionary().learnDictionary()) {
      int passes = Objects.requireNonNullElse(config.dictionary().iterations(), 0);
      task =
          MaskedLearning.learn(
              calibrated(task, trial, masked, nonzeros, run.quiet()),
              masked.offset(),
              passes,
              nonzeros,
              random,
              run);
    }
    task = calibrated(task, trial, masked, nonzeros, run);
    return new Model(
            task.problem(),
            sample.columnNames(),
            preprocessing,
            task.dictionary().atoms(),
            Provenances.of(raw, config.seed(), config.toMap()))
        .withPatch(sample.patch());
  }

  private static CodingTask calibrated(
      CodingTask task,
      DenseMatrix trial,
      MaskedPreprocessing masked,
      int wanted,
      ExecutionContext run) {
    if (wanted == 0) {
      return task;
    }
    MaskedSolver solver = new MaskedSolver(task.dictionary(), masked.offset());
    ToDoubleFunction<Problem> nonzeros =
        problem ->
            (double) solver.solve(problem, trial, LambdaSearch.ROUGH, run).codes().nonzeros()
                / trial.rows();
    CodingTask found = LambdaSearch.forNonzeros(task, nonzeros, wanted);
    LambdaSearch.announce(found, nonzeros.applyAsDouble(found.problem()), wanted, run);
    return found;
  }

  /** The sample, with each gap filled by a model. */
  private Sample filled(Model model, SparseMatrix codes) {
    DenseMatrix dense = raw.toDense();
    float[][] rows = new float[raw.rows()][];
    Arrays.setAll(
        rows, i -> Gaps.filled(dense.row(i), model.reconstruct(dense.row(i), codes.row(i))));
    MemoryDataset data = drawn.data();
    Dataset.Batch batch = new Dataset.Batch(DenseMatrix.of(rows), data.all().ids());
    return new Sample(
        new MemoryDataset(
            batch,
            data.columnNames(),
            data.ignoredColumns(),
            data.origin(),
            data.labelSource(),
            data.isSample()),
        drawn.positions(),
        drawn.total());
  }

  /**
   * Prepared rows to evaluate the codes by. Each is zD plus its residual, which is scaled up to
   * stand for the gaps too, so that gaps do not pass for a perfect fit.
   */
  private DenseMatrix wholeRows(Model model, SparseMatrix codes) {
    MaskedPreprocessing masked = new MaskedPreprocessing(model.preprocessing());
    PackedMatrix atoms = PackedMatrix.of(model.dictionaryMatrix());
    DenseMatrix rows = atoms.product(codes);
    for (int i = 0; i < rows.rows(); i++) {
      float[] row = masked.apply(raw, i);
      float[] fitted = rows.row(i).clone();
      MaskedPreprocessing.addOffset(fitted, row, masked.offset());
      float gain = (float) Math.sqrt((double) row.length / Gaps.observed(row));
      for (int j = 0; j < row.length; j++) {
        rows.row(i)[j] += Float.isNaN(row[j]) ? 0 : gain * (row[j] - fitted[j]);
      }
    }
    return rows;
  }
}
