package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a table's columns by their names. */
final class ColumnMatcher {
  private ColumnMatcher() {}

  /** The columns of a name: as it is spelt or else without regard to case and spacing. */
  static List<Column> named(List<Column> columns, String name) {
    List<Column> exact = columns.stream().filter(column -> column.name().equals(name)).toList();
    return exact.isEmpty()
        ? columns.stream().filter(column -> loose(column.name()).equals(loose(name))).toList()
        : exact;
  }

  /** The wanted columns by name, where both sides have names; otherwise all numeric ones. */
  static List<Column> features(
      List<Column> free, @Nullable Column id, ReadOptions options, Input input) {
    List<Column> numeric = Selection.ofKind(free, Column.Kind.NUMBER);
    List<String> wanted = options.wanted();
    if (wanted.isEmpty() || free.stream().allMatch(c -> c.name().isEmpty())) {
      return numeric;
    }
    if (options.transpose()) {
      input.warning("with `transpose`, a sample's values are taken in order, and not by name");
      return numeric;
    }
    List<Column> offered = Stream.concat(free.stream(), Stream.ofNullable(id)).toList();
    List<Column> found = match(offered, wanted, name -> name);
    if (!found.stream().allMatch(Column::isPresent)) {
      found = match(offered, wanted, ColumnMatcher::loose);
    }
    if (found.stream().noneMatch(Column::isPresent) && numeric.size() == wanted.size()) {
      input.warning(
          "none of its columns has an expected name (%s), so they are taken in order"
              .formatted(MessageText.list(wanted)));
      return numeric;
    }
    Set<Integer> ignored = new HashSet<>(options.ignored().places());
    List<String> missing = new ArrayList<>();
    for (int place = 0; place < wanted.size(); place++) {
      Column column = found.get(place);
      if (ignored.contains(place) && column.kind() != Column.Kind.NUMBER) {
        found.set(place, Column.absent(wanted.get(place)));
      } else if (!column.isPresent()) {
        missing.add(column.name());
      }
    }
    if (!missing.isEmpty()) {
      throw new InputException(
          "it lacks the column%s %s; add or rename, as columns are matched by name (it has %s)"
              .formatted(
                  missing.size() > 1 ? "s" : "", MessageText.list(missing), Selection.keys(free)));
    }
    return found;
  }

  /** Columns that share a name are matched in their order. */
  private static List<Column> match(
      List<Column> free, List<String> wanted, UnaryOperator<String> key) {
    Map<String, Deque<Column>> byName = new HashMap<>();
    free.forEach(c -> byName.computeIfAbsent(key.apply(c.name()), k -> new ArrayDeque<>()).add(c));
    List<Column> found = new ArrayList<>();
    for (String name : wanted) {
      Column column = byName.getOrDefault(key.apply(name), new ArrayDeque<>()).poll();
      found.add(column == null ? Column.absent(name) : column);
    }
    return found;
  }

  private static String loose(String name) {
    return Normalizer.normalize(name.replaceFirst("^'+", ""), Normalizer.Form.NFKC)
        .toLowerCase(Locale.ROOT)
        .replaceAll("[\\s_]+", "");
  }
}
