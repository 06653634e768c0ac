package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Heartbeat;
import io.sparsefold.teacher.internal.ReconstructionStats;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The teacher's whole job, from a sample of raw rows to a model.
 *
 * @param prepared the rows after preprocessing
 * @param codes their codes under the model's dictionary
 * @param certificate the optimality residual of those codes, or NaN
 * @param heldOut the figures of rows that were not learned from; null if too few can be spared
 */
public record TeacherPipeline(
    Model model,
    Matrix prepared,
    SparseMatrix codes,
    double certificate,
    CodeDiagnostics diagnostics,
    @Nullable CodeStatistics heldOut) {
  /** The SRSC paper's number of atoms. */
  private static final int DEFAULT_ATOMS = 300;

  /** Prepares, learns, codes, and warns if the codes are poor. */
  public static TeacherPipeline of(TeacherConfig config, Sample drawn, ExecutionContext context) {
    boolean masked =
        config.missing() == Missing.MASK
            && Gaps.incomplete(drawn.rows(), drawn.data().ignoredColumns()).length > 0;
    return Heartbeat.during(
        "teaching",
        context,
        beating ->
            masked
                ? new MaskedTeaching(config, drawn, beating).run()
                : run(config, drawn, beating));
  }

  /** The same, for whole rows. */
  static TeacherPipeline run(TeacherConfig config, Sample drawn, ExecutionContext context) {
    Dataset sample = drawn.data();
    Matrix raw = sample.read().rows();
    if (raw.rows() == 0 || raw.columns() == 0) {
      throw new InputException("there is nothing to learn from: the data is " + raw);
    }
    PreprocessingConfig.check(raw, sample.ignoredColumns(), context);
    config.preprocessing().checkEnergies(raw, sample.ignoredColumns(), drawn.positions(), context);
    SplittableRandom random = new SplittableRandom(config.seed());
    var unused = random.split(); // Without this step, a seed would give other atoms than in 0.1.0.

    Preprocessing preprocessing =
        config.preprocessing().fit(raw, sample.ignoredColumns(), config.seed(), context);
    DenseMatrix given = givenAtoms(config.dictionary(), preprocessing.outputWidth(), context);
    int atoms = given != null ? given.rows() : atomsFor(config.dictionary(), raw.rows(), context);
    requireHeap(config, raw, preprocessing, atoms);
    Matrix rows = preprocessing.apply(raw, context);

    DictionaryLearning.Result learned =
        new DictionaryLearning(config, rows, given, atoms, random, context).learn();
    CodingTask task = learned.task();
    Solution solution = Solvers.solve(config.solver(), task, context);
    SparseMatrix codes = solution.codes();
    Model model =
        new Model(
                task.problem(),
                sample.columnNames(),
                preprocessing,
                task.dictionary().atoms(),
                Provenances.of(raw, config.seed(), config.toMap()))
            .withReference(config.method().usesGraph() ? new ReferenceSet(rows, codes) : null);
    CodeDiagnostics diagnostics = CodeDiagnostics.of(model, rows, codes, context);
    diagnostics.warnings().forEach(context.listener()::warning);
    CodingTask heldOutTask = learned.heldOut();
    CodeStatistics heldOut = null;
    if (heldOutTask != null) {
      SparseMatrix heldOutCodes = Solvers.solve(heldOutTask, context.quiet()).codes();
      double[] errors =
          ReconstructionErrors.of(
              heldOutTask.dictionary().atoms(), heldOutTask.rows(), heldOutCodes, context);
      model = model.withErrors(ErrorDistribution.of(errors));
      heldOut =
          ReconstructionStats.of(heldOutTask, heldOutCodes, context).statistics(heldOutTask.rows());
    }
    if (config.dictionary().learnDictionary()) {
      Overfitting.warning(task, codes, diagnostics.statistics(), heldOut)
          .ifPresent(context.listener()::warning);
    }
    return new TeacherPipeline(
        model.withPatch(sample.patch()).withUsage(ContinuedLearning.usage(codes)),
        rows,
        codes,
        solution.certificate(),
        diagnostics,
        heldOut);
  }

  /** The user's atoms as rows. PyTorch's linear layers store them as columns. */
  static @Nullable DenseMatrix givenAtoms(
      TeacherConfig.DictionaryConfig config, int width, ExecutionContext context) {
    DenseMatrix given = config.dictionary();
    if (given == null) {
      return null;
    }
    if (given.columns() != width) {
      if (given.rows() != width) {
        throw new InputException(
            "the dictionary's atoms have %s values, but preprocessed rows have %s"
                .formatted(given.columns(), width));
      }
      float[][] atoms = new float[given.columns()][width];
      for (int j = 0; j < width; j++) {
        for (int k = 0; k < atoms.length; k++) {
          atoms[k][j] = given.row(j)[k];
        }
      }
      context
          .listener()
          .notice(
              "the dictionary is %s x %s: taking its columns as the atoms"
                  .formatted(width, atoms.length));
      given = DenseMatrix.of(atoms, width);
    }
    int count = Objects.requireNonNullElse(config.atoms(), given.rows());
    Require.that(
        count == given.rows(), "`atoms`", given.rows() + ", as in the given dictionary", count);
    return given;
  }

  static int atomsFor(TeacherConfig.DictionaryConfig config, int rows, ExecutionContext context) {

    if (config.atoms() != null) {
      return config.atoms();
    }
    int count = Math.max(1, Math.min(DEFAULT_ATOMS, rows / 3));
    if (count < DEFAULT_ATOMS) {
      context
          .listener()
          .notice("using %s atoms, a third of the rows; `atoms` sets the number".formatted(count));
    }
    return count;
  }

  private static void requireHeap(
      TeacherConfig config, Matrix raw, Preprocessing preprocessing, int atoms) {
    double width = preprocessing.outputWidth();
    double prepared =
        raw instanceof SparseMatrix && preprocessing.keepsSparse()
            ? bytes(raw)
            : 4 * width * raw.rows();
    boolean graph = config.method().usesGraph();
    double rows = bytes(raw) + (graph ? 2 : 1) * (prepared + 300.0 * raw.rows());
    boolean learned = config.dictionary().learnDictionary();
    String pairwise =
        pairwise(config, atoms, width, raw instanceof SparseMatrix && preprocessing.keepsSparse());
    double dictionary =
        atoms * (learned ? 32 * width : 12 * width)
            + (pairwise == null ? 0 : (learned ? 20.0 : 4.0) * atoms * atoms);
    String what =
        "teaching %s atoms from %s rows of %s values".formatted(atoms, raw.rows(), (int) width);
    String cure =
        dictionary > rows ? "lower `atoms`, or use `pca`" : "lower `sample`, or use `pca`";
    if (pairwise != null && atoms >= Dictionary.LARGE && dictionary > rows) {
      what += " " + pairwise + ", which keeps a value for every pair of atoms,";
      cure =
          "lower `atoms`, or use `method=omp` or `method=lasso` on dense rows with the default solver and update";
      if (atoms > Limits.GRAM_ATOMS) {
        throw new InputException(
            "%s takes at most %s: %s".formatted(what, Limits.GRAM_ATOMS, cure));
      }
    }
    Limits.requireHeap(rows + dictionary, what, cure);
  }

  /** The choice that needs matrices of atoms by atoms, if any does. */
  private static @Nullable String pairwise(
      TeacherConfig config, int atoms, double width, boolean sparse) {
    String solver = config.solver();
    if (config.method().usesGraph()) {
      return "with `method=" + Require.word(config.method()) + "`";
    }
    if (solver != null && !solver.equals(Solvers.defaultFor(config.method()))) {
      return "with `solver=" + solver + "`";
    }
    if (config.dictionary().update() != null) {
      return "with `update=" + config.dictionary().update() + "`";
    }
    boolean online =
        config.dictionary().learnDictionary()
            && !MinibatchLearning.suits(atoms, (int) width, sparse);
    return online ? "by online learning" : null;
  }

  private static double bytes(Matrix rows) {
    return rows instanceof SparseMatrix sparse
        ? 8.0 * sparse.nonzeros() + 64.0 * rows.rows()
        : 4.0 * rows.rows() * rows.columns();
  }
}
