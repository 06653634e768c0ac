package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.Wording;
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
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table that make a row, and the one that identifies it. The user is told of every
 * column that is left out unasked.
 */
public record Selection(List<Column> features, @Nullable Column id) {
  /** Selects the named column alone, or else by the options. */
  public static Selection of(
      List<Column> columns, @Nullable String name, ReadOptions options, Input input) {
    Column id = options.idColumn() == null ? null : find(columns, options.idColumn());
    if (name != null) {
      return new Selection(List.of(find(columns, name)), id);
    }
    List<Column> free = new ArrayList<>(columns);
    free.remove(id);
    if (options.labels() != null) {
      free.remove(find(columns, options.labels()));
    }
    List<Column> lists = ofKind(free, Column.Kind.LIST);
    if (lists.size() > 1) {
      throw new InputException(
          "it has several columns of lists: %s; add the name of one, such as :%s"
              .formatted(keys(lists), lists.get(0).key()));
    }
    List<Column> features = lists.isEmpty() ? matched(free, options, input) : lists;
    if (features.isEmpty()) {
      throw new InputException("it has no column of numbers; its columns are " + keys(columns));
    }
    free.removeAll(new HashSet<>(features));
    report(free, input);
    return new Selection(features, id);
  }

  /** The named column or, without a name, the only one, or the only one of text. */
  public static Column labels(List<Column> columns, @Nullable String name) {
    if (name != null) {
      return find(columns, name);
    }
    List<Column> texts = ofKind(columns, Column.Kind.TEXT);
    List<Column> obvious = texts.isEmpty() ? ofKind(columns, Column.Kind.NUMBER) : texts;
    if (obvious.size() != 1) {
      throw new InputException(
          "say which column holds the labels, as FILE:name; its columns are " + keys(columns));
    }
    return obvious.get(0);
  }

  /** The columns as a file's contents. */
  public static List<Entry> entries(List<Column> columns) {
    return columns.stream()
        .filter(column -> column.kind() != Column.Kind.EMPTY)
        .map(column -> new Entry(column.key(), Require.word(column.kind()), List.of()))
        .toList();
  }

  /** The features' names, or none if any lacks one. */
  public List<String> names() {
    List<String> names = features.stream().map(Column::name).toList();
    return names.contains("") ? List.of() : names;
  }

  private static Column find(List<Column> columns, String key) {
    return columns.stream()
        .filter(column -> column.name().equals(key))
        .findFirst()
        .or(() -> columns.stream().filter(c -> loose(c.name()).equals(loose(key))).findFirst())
        .or(
            () ->
                columns.stream().filter(c -> key.equals(String.valueOf(c.index() + 1))).findFirst())
        .orElseThrow(
            () ->
                new InputException(
                    "it has no column %s; its columns are %s".formatted(key, keys(columns))));
  }

  /** The wanted columns by name, where both sides have names; otherwise all numeric ones. */
  private static List<Column> matched(List<Column> free, ReadOptions options, Input input) {
    List<Column> numeric = ofKind(free, Column.Kind.NUMBER);
    List<String> wanted = options.wanted();
    if (wanted.isEmpty()
        || options.transpose()
        || free.stream().allMatch(c -> c.name().isEmpty())) {
      return numeric;
    }
    List<String> missing = new ArrayList<>();
    List<Column> found = match(free, wanted, name -> name, missing);
    if (!missing.isEmpty()) {
      missing.clear();
      found = match(free, wanted, Selection::loose, missing);
    }
    if (found.isEmpty() && numeric.size() == wanted.size()) {
      input.warning(
          "none of its columns has an expected name (%s), so they are taken in order"
              .formatted(Wording.list(wanted)));
      return numeric;
    }
    if (!missing.isEmpty()) {
      throw new InputException(
          "it lacks the column%s %s; add or rename, as columns are matched by name (it has %s)"
              .formatted(missing.size() > 1 ? "s" : "", Wording.list(missing), keys(free)));
    }
    return found;
  }

  /** Columns that share a name are matched in their order. */
  private static List<Column> match(
      List<Column> free, List<String> wanted, UnaryOperator<String> key, List<String> missing) {
    Map<String, Deque<Column>> byName = new HashMap<>();
    free.forEach(c -> byName.computeIfAbsent(key.apply(c.name()), k -> new ArrayDeque<>()).add(c));
    List<Column> found = new ArrayList<>();
    for (String name : wanted) {
      Column column = byName.getOrDefault(key.apply(name), new ArrayDeque<>()).poll();
      if (column == null) {
        missing.add(name);
      } else {
        found.add(column);
      }
    }
    return found;
  }

  private static String loose(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC)
        .toLowerCase(Locale.ROOT)
        .replaceAll("[\\s_]+", "");
  }

  private static void report(List<Column> left, Input input) {
    for (Column.Kind kind : Column.Kind.values()) {
      List<Column> columns = ofKind(left, kind);
      if (!columns.isEmpty() && kind != Column.Kind.EMPTY) {
        String why =
            Set.of(Column.Kind.NUMBER, Column.Kind.LIST).contains(kind)
                ? "not among the columns that are needed"
                : kind == Column.Kind.TEXT ? "text" : "an index";
        input.notice(
            "column%s %s set aside as %s"
                .formatted(
                    columns.size() > 1 ? "s" : "",
                    keys(columns) + (columns.size() > 1 ? " are" : " is"),
                    why));
      }
    }
  }

  private static List<Column> ofKind(List<Column> columns, Column.Kind kind) {
    return columns.stream().filter(column -> column.kind() == kind).toList();
  }

  private static String keys(List<Column> columns) {
    return Wording.list(columns.stream().map(Column::key).toList());
  }
}
