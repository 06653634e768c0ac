package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.SplittableRandom;

/**
 * The teacher's whole job, from a sample of raw rows to a model.
 *
 * @param prepared the rows after preprocessing
 * @param codes their codes under the model's dictionary
 * @param certificate the optimality residual of those codes, or NaN
 */
public record TeacherPipeline(
    StoredModel model,
    Matrix prepared,
    SparseMatrix codes,
    double certificate,
    CodeDiagnostics diagnostics) {
  /** The SRSC paper's number of atoms. */
  private static final int DEFAULT_ATOMS = 300;

  /** Prepares, learns, codes, and warns if the codes are poor. */
  public static TeacherPipeline of(TeacherConfig config, Dataset sample, ExecutionContext context) {
    Matrix raw = sample.read().rows();
    if (raw.rows() == 0 || raw.columns() == 0) {
      throw new InputException("there is nothing to learn from: the data is " + raw);
    }
    PreprocessingConfig.check(raw, sample.ignoredColumns(), context);
    SplittableRandom random = new SplittableRandom(config.seed());
    var unused = random.split(); // Without this step, a seed would give other atoms than in 0.1.0.
    int atoms = atomsFor(config.dictionary(), raw.rows(), context);
    Preprocessing preprocessing =
        config.preprocessing().fit(raw, sample.ignoredColumns(), config.seed(), context);
    requireHeap(config, raw, preprocessing, atoms);
    Matrix rows = preprocessing.apply(raw, context);

    CodingTask task = new DictionaryLearning(config, rows, atoms, random, context).finalTask();
    Solution solution = Solvers.solve(config.solver(), task, context);
    SparseMatrix codes = solution.codes();
    StoredModel model =
        new StoredModel(
            task.problem(),
            sample.columnNames(),
            preprocessing,
            task.dictionary().atoms(),
            config.method().usesGraph() ? new ReferenceSet(rows, codes) : null,
            null,
            Provenances.of(raw, config.seed(), config.toMap()));
    CodeDiagnostics diagnostics = CodeDiagnostics.of(model, rows, codes, context);
    diagnostics.warnings().forEach(context.listener()::warning);
    return new TeacherPipeline(
        model.withPatch(sample.patch()), rows, codes, solution.certificate(), diagnostics);
  }

  private static int atomsFor(
      TeacherConfig.DictionaryConfig config, int rows, ExecutionContext context) {
    if (config.dictionary() != null) {
      return config.dictionary().rows();
    }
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
    double dictionary =
        config.dictionary().learnDictionary()
            ? atoms * (32 * width + 20.0 * atoms)
            : atoms * (12 * width + 4.0 * atoms);
    Limits.requireHeap(
        rows + dictionary,
        "teaching %s atoms from %s rows of %s values".formatted(atoms, raw.rows(), (int) width),
        dictionary > rows ? "lower `atoms`, or use `pca`" : "lower `sample`, or use `pca`");
  }

  private static double bytes(Matrix rows) {
    return rows instanceof SparseMatrix sparse
        ? 8.0 * sparse.nonzeros() + 64.0 * rows.rows()
        : 4.0 * rows.rows() * rows.columns();
  }
}
