package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.updates.DictionaryUpdate;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.io.Serializable;

/**
 * One pass of dictionary learning over rows that are held in partitions: their sufficient
 * statistics, ZᵀZ and ZᵀX, and their objective. Its size does not depend on the number of rows.
 */
public final class PartitionStatistics implements Serializable {
  private static final long serialVersionUID = 1;

  // Plain arrays, since Kryo cannot write a record.
  private final double[][] codeGram;
  private final double[][] codeRows;

  private double objective;

  /** The statistics of no rows. */
  public PartitionStatistics(Model model) {
    codeGram = new double[model.atoms()][model.atoms()];
    codeRows = new double[model.atoms()][model.dictionaryMatrix().columns()];
  }

  /** Codes raw rows with the model's exact coder, on the caller's thread, and adds them. */
  public void add(Matrix raw, Model model, ExactCoder coder, Listener listener) {
    ExecutionContext context = new ExecutionContext(1, listener);
    Matrix prepared = model.preprocessing().apply(raw, context);
    CodingTask task = coder.task(prepared, GraphMode.REFERENCE, context);
    SparseMatrix codes = task.codes(context);
    sums().add(SufficientStatistics.of(prepared, codes, context));
    objective += Objective.of(task, codes, context) * raw.rows();
  }

  /** The model with the atoms that fit these statistics best. */
  public Model update(Model model) {
    ExecutionContext context = ExecutionContext.parallel();
    DenseMatrix atoms =
        DictionaryUpdate.named("lagrange-dual").update(model.dictionaryMatrix(), sums(), context);
    return withAtoms(model, atoms, context);
  }

  /**
   * The model after its {@link Disclosure}.
   *
   * @param raw rows that include those nearest to each atom
   */
  public static Model withoutCopies(Model model, Matrix raw, boolean replaces, Listener listener) {
    ExecutionContext context =
        new ExecutionContext(ExecutionContext.parallel().threads(), listener);
    CodingTask task =
        CodingTask.of(
            Dictionary.of(model.dictionaryMatrix()),
            model.problem(),
            model.preprocessing().apply(raw, context));
    Disclosure checked = Disclosure.of(task, replaces, context);
    return withAtoms(model, checked.task().dictionary().atoms(), context)
        .with(parts -> parts.copiedAtoms = checked.copies());
  }

  /** Adds another partition's sums to these. */
  public PartitionStatistics merge(PartitionStatistics other) {
    sums().add(other.sums());
    objective += other.objective;
    return this;
  }

  /** The sum of the rows' objectives. */
  public double objective() {
    return objective;
  }

  private SufficientStatistics sums() {
    return new SufficientStatistics(codeGram, codeRows);
  }

  /** The model with other atoms, and with the reference rows' codes under those. */
  private static Model withAtoms(Model model, DenseMatrix atoms, ExecutionContext context) {
    ReferenceSet reference = model.reference();
    Model changed = model.withAtoms(atoms, model.provenance());
    if (reference == null) {
      return changed;
    }
    Matrix rows = reference.rows();
    ReferenceSet coded =
        new ReferenceSet(rows, ExactCoder.of(changed).coder(GraphMode.BATCH).code(rows, context));
    return changed.withReference(coded);
  }
}
