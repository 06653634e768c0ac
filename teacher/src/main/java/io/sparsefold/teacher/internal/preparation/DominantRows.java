package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Names the few rows that hold most of the energy, and so would decide all that is learned. */
final class DominantRows {
  /** A row is far out if its energy is this many times that of the row which 1 in 20 exceed. */
  private static final double FAR = 20;

  private static final int TAIL = 20;
  private static final int MIN_ROWS = 10;
  private static final int MAX_NAMED = 5;

  /** A row of this energy overflows the sums of squares that follow the column steps. */
  private static final double OVERFLOWING = 1e30;

  private DominantRows() {}

  /**
   * Warns of such rows among raw rows.
   *
   * @param positions where each row stands in the user's data, from 0
   */
  static void check(
      Matrix rows,
      List<Integer> ignored,
      int[] positions,
      PreprocessingConfig config,
      ExecutionContext context) {
    if (rows.rows() < MIN_ROWS) {
      return;
    }
    double[] energies = energies(rows, ignored, config.fitsColumns());
    double[] sorted = Arrays.stream(energies).sorted().toArray();
    double usual = sorted[sorted.length - 1 - Math.max(1, sorted.length / TAIL)];
    List<Integer> far =
        RowOps.ranked(energies).filter(i -> energies[i] > FAR * usual).boxed().toList();
    double share = far.stream().mapToDouble(i -> energies[i]).sum() / Arrays.stream(energies).sum();
    if (!(share > 0.5) || usual == 0) {
      return;
    }
    String named =
        far.stream()
                .limit(MAX_NAMED)
                .map(i -> Integer.toString(positions[i] + 1))
                .collect(Collectors.joining(", "))
            + (far.size() > MAX_NAMED ? ", ..." : "");
    String finding =
        String.format(
            Locale.ROOT,
            "%s %.0f%% of the rows' energy",
            far.size() == 1 ? "row " + named + " holds" : far.size() + " rows (" + named + ") hold",
            100 * share);
    String cure = far.size() == 1 ? "correct or remove it" : "correct or remove them";
    if (config.fitsColumns() && sorted[sorted.length - 1] > OVERFLOWING) {
      throw new InputException(
          finding + ", and beside that 32-bit numbers lose the others: " + cure);
    }
    context.warning(
        config.fitsColumns()
            ? "%s, which spoils the columns' means, scales and components: %s"
            : "%s, so the atoms and the figures say little about the others: %s, or use `normalize=true`",
        finding,
        cure);
  }

  /** Squared lengths; for dense rows that will be centred, about the columns' medians. */
  private static double[] energies(Matrix rows, List<Integer> ignored, boolean centered) {
    BitSet skipped = new BitSet();
    ignored.forEach(skipped::set);
    float[] center = new float[rows.columns()];
    if (centered && rows instanceof DenseMatrix dense) {
      float[] column = new float[Math.min(rows.rows(), 101)];
      for (int j = 0; j < center.length; j++) {
        for (int i = 0; i < column.length; i++) {
          column[i] = dense.row((int) ((long) i * rows.rows() / column.length))[j];
        }
        Arrays.sort(column);
        center[j] = column[column.length / 2];
      }
    }
    double[] energies = new double[rows.rows()];
    for (int i = 0; i < energies.length; i++) {
      SparseVector sparse = rows instanceof SparseMatrix matrix ? matrix.row(i) : null;
      float[] values = sparse != null ? sparse.values() : rows.toDense().row(i);
      for (int j = 0; j < values.length; j++) {
        double value = (double) values[j] - center[j];
        energies[i] += skipped.get(sparse != null ? sparse.indices()[j] : j) ? 0 : value * value;
      }
    }
    return energies;
  }
}
