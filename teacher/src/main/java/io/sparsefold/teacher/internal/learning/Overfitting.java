package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.BitSet;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Notices a dictionary that has memorised its training rows. */
final class Overfitting {
  /** An atom copies a row from this cosine on. */
  private static final double COPY_COSINE = 0.99;

  // Rows in tight clusters are copied too, to no harm: the held-out error must also be higher.
  private static final double MAX_COPIED_SHARE = 0.3;
  private static final double MAX_ERROR_RATIO = 1.5;

  // With few copies, the held-out rows must fare far worse.
  private static final double SEVERE_ERROR_RATIO = 3;
  private static final double SEVERE_LOSS = 0.15;

  private Overfitting() {}

  /** What is wrong with a learned dictionary, if anything, and what helps. */
  static Optional<String> warning(
      CodingTask task,
      SparseMatrix codes,
      CodeStatistics training,
      @Nullable CodeStatistics heldOut) {
    int atoms = task.dictionary().size();
    int copies = copies(task, codes);
    String cure = ": lower `atoms`, or teach from more rows";
    String copied = "%s of the %s atoms merely copy a row".formatted(copies, atoms);
    if (heldOut == null) {
      return copies > MAX_COPIED_SHARE * atoms && 2 * atoms > codes.rows()
          ? Optional.of(copied + ", so new rows will be coded worse" + cure)
          : Optional.empty();
    }
    double own = 1 - training.explainedVariance();
    double heldOutError = 1 - heldOut.explainedVariance();
    String figures =
        String.format(
            Locale.ROOT,
            ", and codes explain %.0f%% of the variance of held-out rows, against %.0f%% of the others'",
            100 - 100 * heldOutError,
            100 - 100 * own);
    if (copies > MAX_COPIED_SHARE * atoms && heldOutError > MAX_ERROR_RATIO * own + 0.01) {
      return Optional.of(copied + figures + cure);
    }
    return heldOutError > SEVERE_ERROR_RATIO * own && heldOutError > own + SEVERE_LOSS
        ? Optional.of("the atoms all but copy the rows" + figures + cure)
        : Optional.empty();
  }

  /** The atoms that are nearly the direction of a row in whose code they have the largest value. */
  private static int copies(CodingTask task, SparseMatrix codes) {
    BitSet copies = new BitSet();
    float[] row = new float[task.rows().columns()];
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      int top = 0;
      for (int e = 1; e < code.nonzeros(); e++) {
        top = Math.abs(code.values()[e]) > Math.abs(code.values()[top]) ? e : top;
      }
      if (code.nonzeros() > 0 && !copies.get(code.indices()[top])) {
        int atom = code.indices()[top];
        task.rows().copyRow(i, row);
        double lengths =
            Math.sqrt(Kernels.dot(row, row, row.length) * task.dictionary().squaredLength(atom));
        double product = Kernels.dot(row, task.dictionary().atoms().row(atom), row.length);
        copies.set(atom, Math.abs(product) > COPY_COSINE * lengths);
      }
    }
    return copies.cardinality();
  }
}
