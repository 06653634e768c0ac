package io.sparsefold.eval;

import java.util.List;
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
  /**
   * One row's value of an atom.
   *
   * @param row its number in the dataset, from 1
   * @param id its id or else its label, if it has either
   */
  public record Activation(long row, @Nullable String id, float value) {}
}
