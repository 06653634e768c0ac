package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Provenance;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solvers;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The teacher's whole job, from raw rows to a model.
 *
 * @param sampled the rows that it learned from, rising
 * @param codes their codes under the model's dictionary
 * @param certificate the optimality residual of those codes, or NaN
 */
public record TeacherPipeline(
    StoredModel model, int[] sampled, SparseMatrix codes, double certificate) {
  private static final int DEFAULT_ATOMS = 300;
  private static final int BATCH = 8192;

  /** Samples, prepares, learns, codes, and warns if the codes are poor. */
  public static TeacherPipeline of(TeacherConfig settings, Matrix raw, ExecutionContext context) {
    if (raw.rows() == 0 || raw.columns() == 0) {
      throw new InputException("there is nothing to learn from: the data is " + raw);
    }
    settings.preparation().check(raw, context);
    SplittableRandom random = new SplittableRandom(settings.seed());
    int[] sampled = sample(settings, raw.rows(), random.split(), context);
    Matrix chosen = raw.select(sampled);
    int atoms = atomsFor(settings.atoms(), sampled.length, context);
    Preprocessing preprocessing = settings.preparation().fit(chosen, settings.seed(), context);
    requireHeap(settings, raw, chosen, preprocessing, atoms);
    Matrix rows = preprocessing.apply(chosen, context);

    CodingTask task = new DictionaryLearning(settings, rows, atoms, random, context).finalTask();
    Solution solution = Solvers.solve(settings.solver(), task, context);
    SparseMatrix codes = solution.codes();
    StoredModel model =
        new StoredModel(
            task.problem(),
            settings.preparation().names(),
            preprocessing,
            task.dictionary().atoms(),
            settings.method().usesGraph() ? new ReferenceSet(rows, codes) : null,
            null,
            Provenance.of(chosen, settings.seed()));
    CodeDiagnostics.of(model, rows, codes, context).warnings().forEach(context.listener()::warning);
    return new TeacherPipeline(model, sampled, codes, solution.certificate());
  }

  /** The codes of all the raw rows. Those outside the sample are coded as new rows. */
  public SparseMatrix codesOfAll(Matrix raw, @Nullable String solver, ExecutionContext context) {
    if (sampled.length == raw.rows()) {
      return codes;
    }
    SparseVector[] all = new SparseVector[raw.rows()];
    for (int i = 0; i < sampled.length; i++) {
      all[sampled[i]] = codes.row(i);
    }
    int[] rest = IntStream.range(0, all.length).filter(i -> all[i] == null).toArray();
    Coder coder = ExactCoder.of(model).withSolver(solver).coder(GraphMode.REFERENCE);
    for (int from = 0; from < rest.length; from += BATCH) {
      int[] batch = Arrays.copyOfRange(rest, from, Math.min(rest.length, from + BATCH));
      SparseMatrix coded =
          coder.code(model.preprocessing().apply(raw.select(batch), context), context);
      for (int i = 0; i < batch.length; i++) {
        all[batch[i]] = coded.row(i);
      }
      context.progress("coding the other rows", from + batch.length, rest.length);
    }
    return SparseMatrix.of(all, model.atoms());
  }

  private static int[] sample(
      TeacherConfig settings, int rows, SplittableRandom random, ExecutionContext context) {
    if (rows <= settings.sample()) {
      return IntStream.range(0, rows).toArray();
    }
    if (settings.ties().graph() != null) {
      throw new InputException("a given graph joins all the rows: leave out `sample`");
    }
    context
        .listener()
        .notice(
            "learning from %s of the %s rows; `sample=all` uses every row"
                .formatted(settings.sample(), rows));
    return Shuffle.sample(rows, settings.sample(), random);
  }

  private static int atomsFor(TeacherConfig.Atoms atoms, int rows, ExecutionContext context) {
    if (atoms.given() != null) {
      return atoms.given().rows();
    }
    if (atoms.count() > 0) {
      return atoms.count();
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
      TeacherConfig settings, Matrix raw, Matrix chosen, Preprocessing preprocessing, int atoms) {
    double width = preprocessing.outputWidth();
    double prepared =
        chosen instanceof SparseMatrix && preprocessing.keepsSparse()
            ? bytes(chosen)
            : 4 * width * chosen.rows();
    boolean graph = settings.method().usesGraph();
    double rows = bytes(raw) + (graph ? 2 : 1) * (prepared + 300.0 * chosen.rows());
    double dictionary =
        settings.atoms().learned()
            ? atoms * (32 * width + 20.0 * atoms)
            : atoms * (12 * width + 4.0 * atoms);
    Limits.requireHeap(
        rows + dictionary,
        "teaching %s atoms from %s rows of %s values".formatted(atoms, chosen.rows(), (int) width),
        dictionary > rows ? "lower `atoms`, or use `pca`" : "lower `sample`, or use `pca`");
  }

  private static double bytes(Matrix rows) {
    return rows instanceof SparseMatrix sparse
        ? 8.0 * sparse.nonzeros() + 64.0 * rows.rows()
        : 4.0 * rows.rows() * rows.columns();
  }
}
