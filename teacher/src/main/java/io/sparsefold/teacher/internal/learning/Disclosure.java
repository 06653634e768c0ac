package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.CopiedAtoms;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;

/**
 * A task whose atoms have been compared with its rows.
 *
 * @param copies how many of the atoms copy a row
 */
record Disclosure(CodingTask task, int copies) {
  /**
   * Replaces the {@link CopiedAtoms}, or else warns of them.
   *
   * @param replaces false if the user chose the atoms or their number, and so gets the best fit
   *     that those allow
   */
  static Disclosure of(CodingTask task, boolean replaces, ExecutionContext context) {
    CopiedAtoms test =
        new CopiedAtoms(
            task.masks() == null ? task.rows() : task.wholeRows(task.codes(context.quiet())));
    DenseMatrix atoms = task.dictionary().atoms();
    int[] copies = test.among(atoms, context);
    if (copies.length > 0 && replaces) {
      atoms = test.replaced(atoms, copies, context);
      copies = test.among(atoms, context);
      task = task.withDictionary(Dictionary.of(atoms, context));
    }
    if (copies.length > 0) {
      context.warning(
          "%d of the %d atoms copy a training row, so the model discloses those rows to whoever has it: %s",
          copies.length,
          atoms.rows(),
          replaces ? "teach from rows that differ more" : "lower `atoms`, or leave it out");
    }
    return new Disclosure(task, copies.length);
  }
}
