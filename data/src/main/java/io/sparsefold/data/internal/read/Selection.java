package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ColumnMatcher;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.RowScale;
import io.sparsefold.data.internal.read.Column.Kind;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table that make a row, and the one that identifies it. The user is told of every
 * column that is left out unasked.
 *
 * @param ignored the places among the features of those that are ignored
 * @param aside the columns whose cells a batch carries as text, in the table's order; none unless
 *     {@link ReadOptions#cells} asks for them
 */
public record Selection(
    List<Column> features, @Nullable Column id, Set<Integer> ignored, List<Column> aside) {
  /** Selects the named column alone, or else by the options. */
  public static Selection of(
      List<Column> columns, @Nullable String name, ReadOptions options, Input input) {
    Column id = options.idColumn == null ? null : find(columns, options.idColumn);
    List<Column> free = new ArrayList<>(columns);
    free.remove(id);
    if (options.labels != null) {
      free.remove(find(columns, options.labels));
    }
    List<Column> features =
        name == null ? features(free, id, options) : List.of(find(columns, name));
    if (features.isEmpty()) {
      throw new InputException("it has no column of numbers; its columns are " + keys(columns));
    }
    if (name == null) {
      free.removeAll(new HashSet<>(features));
      free.removeIf(column -> RowScale.NAMES.contains(column.name()));
      report(free, input);
    }
    Set<Integer> ignored = new HashSet<>();
    Set<Column> used = new HashSet<>(features);
    if (features.get(0).kind() != Kind.LIST && !options.transpose) {
      Set<Column> chosen = ignoredAmong(columns, options);
      ignored.addAll(options.ignoredPlaces);
      IntStream.range(0, features.size())
          .filter(j -> chosen.contains(features.get(j)))
          .forEach(ignored::add);
      ignored.removeIf(place -> place >= features.size());
      ignored.forEach(place -> used.remove(features.get(place)));
    }
    Predicate<Column> carried = it -> options.cells && !used.contains(it) && !it.isSpacer();
    List<Column> aside = columns.stream().filter(carried).toList();
    if (options.transpose && id == null && !options.wanted.isEmpty()) {
      // The lines are the model's columns, so the text beside them is their names.
      id = free.stream().filter(Column::isText).findFirst().orElse(null);
    }
    return new Selection(features, id, ignored, aside);
  }

  /**
   * The one column of lists; or the wanted columns, if both sides have names; or all numeric ones.
   */
  private static List<Column> features(
      List<Column> free, @Nullable Column id, ReadOptions options) {
    List<String> wanted = options.wanted;
    List<Column> numeric = ofKind(free, Kind.NUMBER);
    List<Column> lists = ofKind(free, Kind.LIST);
    if (!lists.isEmpty() && wanted.stream().allMatch(key -> named(numeric, key).isEmpty())) {
      if (lists.size() > 1) {
        throw new InputException(
            "it has several columns of lists: %s; add the name of one, such as :%s"
                .formatted(keys(lists), lists.get(0).key()));
      }
      return lists;
    }
    if (wanted.isEmpty()
        || options.transpose
        || free.stream().allMatch(it -> it.name().isEmpty())) {
      return numeric;
    }
    List<Column> offered = Stream.concat(free.stream(), Stream.ofNullable(id)).toList();
    List<Integer> optional = options.ignoredPlaces;
    int[] places = ColumnMatcher.match(names(offered), wanted, optional);
    List<Column> found = new ArrayList<>();
    for (int k = 0; k < places.length; k++) {
      boolean absent =
          places[k] < 0 || (optional.contains(k) && offered.get(places[k]).kind() != Kind.NUMBER);
      found.add(absent ? new Column(wanted.get(k), -1, Kind.EMPTY) : offered.get(places[k]));
    }
    return found;
  }

  /** The ignored columns. The user's numbers count all of the table's. */
  private static Set<Column> ignoredAmong(List<Column> columns, ReadOptions options) {
    return options.ignore.stream()
        .flatMapToInt(word -> ColumnMatcher.places("`ignore`", word, names(columns)))
        .mapToObj(columns::get)
        .collect(Collectors.toSet());
  }

  /** The named column or, without a name, the only one, or the only one of text. */
  public static Column labels(List<Column> columns, @Nullable String name) {
    if (name != null) {
      return find(columns, name);
    }
    List<Column> texts = ofKind(columns, Kind.TEXT);
    List<Column> obvious = texts.isEmpty() ? ofKind(columns, Kind.NUMBER) : texts;
    if (obvious.size() != 1) {
      throw new InputException(
          "say which column holds the labels, as FILE:name; its columns are " + keys(columns));
    }
    return obvious.get(0);
  }

  /** Whether a row is one column's list of numbers. */
  public boolean isList() {
    return features.size() == 1 && features.get(0).kind() == Kind.LIST;
  }

  /** The columns of text that are neither ids nor labels, nor ignored. */
  public List<Column> unusedText(List<Column> columns, ReadOptions options) {
    List<Column> unused = new ArrayList<>(ofKind(columns, Kind.TEXT));
    unused.remove(id);
    if (options.labels != null) {
      unused.remove(find(columns, options.labels));
    }
    unused.removeAll(ignoredAmong(columns, options));
    return unused;
  }

  /** The features' names, or none if any lacks one. */
  public List<String> names() {
    return names(features).contains("") || isList() ? List.of() : names(features);
  }

  private static List<String> names(List<Column> columns) {
    return columns.stream().map(Column::name).toList();
  }

  private static List<Column> named(List<Column> columns, String name) {
    return IntStream.of(ColumnMatcher.named(name, names(columns))).mapToObj(columns::get).toList();
  }

  private static Column find(List<Column> columns, String key) {
    List<Column> found = new ArrayList<>(named(columns, key));
    // The values of a Spark vector stand for the vector, since a sparse one's are no row.
    columns.stream()
        .filter(it -> key.equals("" + (it.index() + 1)) || key.equals(it.name() + ".values"))
        .forEach(found::add);
    if (found.isEmpty()) {
      throw new InputException("it has no column " + key + "; its columns are " + keys(columns));
    }
    return found.get(0);
  }

  private static void report(List<Column> left, Input input) {
    Map<Kind, String> reasons = Map.of(Kind.TEXT, "text", Kind.INDEX, "an index");
    for (Kind kind : EnumSet.complementOf(EnumSet.of(Kind.EMPTY))) {
      List<Column> columns = ofKind(left, kind);
      String which =
          (columns.size() > 1 ? "columns %s are" : "column %s is").formatted(keys(columns));
      if (!columns.isEmpty()) {
        input.notice(which + " set aside as " + reasons.getOrDefault(kind, "not needed"));
      }
    }
  }

  private static List<Column> ofKind(List<Column> columns, Kind kind) {
    return columns.stream().filter(column -> column.kind() == kind).toList();
  }

  private static String keys(List<Column> columns) {
    return MessageText.list(columns.stream().map(Column::key).toList());
  }
}
