package io.sparsefold.eval;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.models.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an atom stands for, shown by the rows that use it most strongly.
 *
 * @param atom its number from 1, as in the column {@code atom_1} of written codes
 * @param rows how many of the evaluated rows use it
 * @param strongest up to five rows with its largest positive values, and then as many with its most
 *     negative ones
 */
public record AtomSummary(int atom, int rows, List<Activation> strongest) {
  private static final int STRONGEST = 5;

  /**
   * One row's value of an atom.
   *
   * @param row its number in the dataset, from 1
   * @param id its id or else its label, if it has either
   */
  public record Activation(long row, @Nullable String id, float value) {
    boolean positive() {
      return value > 0;
    }
  }

  /**
   * Every atom of a method's codes. Ties go to the earlier row.
   *
   * @param positions where each row stands in its dataset
   * @param ids what each row is called, or none
   */
  static List<AtomSummary> of(
      Method method, SparseMatrix codes, int[] positions, List<String> ids) {
    Comparator<Activation> falling =
        Comparator.comparingDouble((Activation one) -> -Math.abs(one.value))
            .thenComparingLong(Activation::row);
    List<TreeSet<Activation>> bySign =
        Stream.generate(() -> new TreeSet<>(falling)).limit(2L * codes.columns()).toList();
    int[] uses = new int[codes.columns()];
    for (int i = 0; i < codes.rows(); i++) {
      for (int atom : CodeErrorMetrics.support(method, codes.row(i))) {
        float value = codes.row(i).get(atom);
        TreeSet<Activation> kept = bySign.get(2 * atom + (value > 0 ? 0 : 1));
        kept.add(new Activation(positions[i] + 1L, ids.isEmpty() ? null : ids.get(i), value));
        if (kept.size() > STRONGEST) {
          kept.pollLast();
        }
        uses[atom]++;
      }
    }
    List<AtomSummary> atoms = new ArrayList<>();
    for (int k = 0; k < uses.length; k++) {
      var both = Stream.concat(bySign.get(2 * k).stream(), bySign.get(2 * k + 1).stream());
      atoms.add(new AtomSummary(k + 1, uses[k], both.toList()));
    }
    return atoms;
  }
}
