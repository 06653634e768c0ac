package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.internal.Require;
import io.sparsefold.teacher.internal.learning.OnlineUpdate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The dictionary updates, by name. */
public final class DictionaryUpdates {
  private static final Map<String, DictionaryUpdate> TABLE = new LinkedHashMap<>();

  static {
    TABLE.put("lagrange-dual", new LagrangeDual());
    TABLE.put("blockwise", new BlockwiseUpdate());
    TABLE.put("online", new OnlineUpdate());
    TABLE.put("augmented-lagrangian", new GradientUpdate());
  }

  private DictionaryUpdates() {}

  /** Every name. */
  public static List<String> names() {
    return List.copyOf(TABLE.keySet());
  }

  /** The update with a name that the user gave. */
  public static DictionaryUpdate named(String name) {
    Require.that(TABLE.containsKey(name), "update", "one of " + String.join(", ", names()), name);
    return Objects.requireNonNull(TABLE.get(name));
  }
}
