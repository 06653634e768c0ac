package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ColumnNumbers;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Require;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table that make a row, and the one that identifies it. The user is told of every
 * column that is left out unasked.
 *
 * @param ignored the places among the features of those that are {@link Ignored}
 */
public record Selection(List<Column> features, @Nullable Column id, Set<Integer> ignored) {
  /** Features of which none is ignored. */
  public Selection(List<Column> features, @Nullable Column id) {
    this(features, id, Set.of());
  }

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
    if (!options.wanted().isEmpty()
        && options.wanted().stream().anyMatch(key -> isNumeric(ColumnMatcher.named(free, key)))) {
      lists = List.of();
    }
    if (lists.size() > 1) {
      throw new InputException(
          "it has several columns of lists: %s; add the name of one, such as :%s"
              .formatted(keys(lists), lists.get(0).key()));
    }
    List<Column> features =
        lists.isEmpty() ? ColumnMatcher.features(free, id, options, input) : lists;
    if (features.isEmpty()) {
      throw new InputException("it has no column of numbers; its columns are " + keys(columns));
    }
    free.removeAll(new HashSet<>(features));
    report(free, lists, input);
    boolean rowsAreLines = lists.isEmpty() && !options.transpose();
    return new Selection(
        features, id, rowsAreLines ? ignored(columns, features, options, input) : Set.of());
  }

  /** The user's numbers count all of the table's columns, as those of labels and messages do. */
  private static Set<Integer> ignored(
      List<Column> columns, List<Column> features, ReadOptions options, Input input) {
    Set<Column> chosen = new HashSet<>();
    boolean nameless = columns.stream().allMatch(column -> column.name().isEmpty());
    for (String word : options.ignored().words()) {
      List<Column> found = ColumnMatcher.named(columns, word);
      if (found.isEmpty()) {
        String names = nameless ? "" : keys(columns);
        found =
            ColumnNumbers.parse("`ignore`", word, columns.size(), names)
                .mapToObj(columns::get)
                .toList();
        if (found.stream().noneMatch(features::contains)) {
          input.warning(
              "`ignore=%s` changes nothing: it counts the file's columns, and the features are %s"
                  .formatted(word, keys(features)));
        }
      }
      chosen.addAll(found);
    }
    Set<Integer> places = new HashSet<>(options.ignored().places());
    IntStream.range(0, features.size())
        .filter(place -> chosen.contains(features.get(place)))
        .forEach(places::add);
    return places;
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

  private static boolean isNumeric(List<Column> columns) {
    return !ofKind(columns, Column.Kind.NUMBER).isEmpty();
  }

  /** Whether a row is one column's list of numbers. */
  public boolean isList() {
    return features.size() == 1 && features.get(0).kind() == Column.Kind.LIST;
  }

  /** The columns of a kind that are neither ids nor labels, nor ignored by name. */
  public List<Column> unused(List<Column> columns, Column.Kind kind, ReadOptions options) {
    List<Column> unused = new ArrayList<>(ofKind(columns, kind));
    unused.remove(id);
    if (options.labels() != null) {
      unused.remove(find(columns, options.labels()));
    }
    options.ignored().words().forEach(word -> unused.removeAll(ColumnMatcher.named(columns, word)));
    return unused;
  }

  /** The features' names, or none if any lacks one. */
  public List<String> names() {
    List<String> names = features.stream().map(Column::name).toList();
    return names.contains("") || isList() ? List.of() : names;
  }

  private static Column find(List<Column> columns, String key) {
    return ColumnMatcher.named(columns, key).stream()
        .findFirst()
        .or(
            () ->
                columns.stream().filter(c -> key.equals(String.valueOf(c.index() + 1))).findFirst())
        .orElseThrow(
            () ->
                new InputException(
                    "it has no column %s; its columns are %s".formatted(key, keys(columns))));
  }

  private static void report(List<Column> left, List<Column> lists, Input input) {
    for (Column.Kind kind : Column.Kind.values()) {
      List<Column> columns = ofKind(left, kind);
      if (!columns.isEmpty() && kind == Column.Kind.NUMBER && !lists.isEmpty()) {
        input.warning(
            "its rows are the lists in %s, without the numbers in %s; add :%s to say so"
                .formatted(keys(lists), keys(columns), keys(lists)));
      } else if (!columns.isEmpty() && kind != Column.Kind.EMPTY) {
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

  static List<Column> ofKind(List<Column> columns, Column.Kind kind) {
    return columns.stream().filter(column -> column.kind() == kind).toList();
  }

  static String keys(List<Column> columns) {
    return MessageText.list(columns.stream().map(Column::key).toList());
  }
}
