package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.List;

/** Lowers ‖X − ZD‖² over atoms of length at most 1, with the codes Z held fixed. */
@FunctionalInterface
public interface DictionaryUpdate {
  /**
   * New atoms that fit no worse. One that no code uses stays as it is, for the caller to reseed.
   */
  DenseMatrix update(DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context);

  /** The name of every update. */
  static List<String> names() {
    return List.of("lagrange-dual", "blockwise", "online", "augmented-lagrangian");
  }

  /** The update with a name that the user gave. */
  static DictionaryUpdate named(String name) {
    return switch (name) {
      case "lagrange-dual" -> new LagrangeDual();
      case "blockwise" -> new BlockwiseUpdate();
      case "online" -> (atoms, sums, context) -> new OnlineStatistics(sums).descend(atoms);
      case "augmented-lagrangian" -> new GradientUpdate();
      default ->
          throw new InputException(
              "update must be one of " + String.join(", ", names()) + ", but was " + name);
    };
  }
}
