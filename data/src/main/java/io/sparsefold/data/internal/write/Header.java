package io.sparsefold.data.internal.write;

import io.sparsefold.core.internal.RowScale;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a written matrix and its columns are called, in the formats that can say.
 *
 * @param variable its name in a MATLAB file
 * @param values a field for each value of a row
 * @param idName the name of the column of ids, if there is one
 * @param table all columns in order, if rows have cells beside their values; or else none
 * @param scales the cells of codes that hold what {@link RowScale} names
 */
public record Header(
    String variable,
    List<Field> values,
    @Nullable String idName,
    List<Field> table,
    List<Field> scales) {
  private static final String CODES = "codes";

  /** A column of an output, whose values are String, Float or Integer; or null for a gap. */
  record Field(String name, Class<?> type, Function<Sink.Row, @Nullable Object> value) {}

  /** A matrix of values alone, of which those at some places are whole numbers. */
  public Header(String variable, List<String> names, @Nullable String idName, Set<Integer> counts) {
    this(variable, new ArrayList<>(), idName, List.of(), List.of());
    names.forEach(name -> values.add(value(name, values.size(), counts.contains(values.size()))));
  }

  private static Field value(String name, int j, boolean count) {
    return count
        ? new Field(name, Integer.class, row -> (int) row.values()[j])
        : new Field(
            name, Float.class, row -> Float.isNaN(row.values()[j]) ? null : row.values()[j]);
  }

  /** Codes, under their atoms' names, or else {@code atom_1} and so on. */
  public static Header codes(int atoms, List<String> names) {
    Set<String> taken = new HashSet<>();
    List<String> distinct = names.stream().map(name -> unique(name, taken)).toList();
    return new Header(CODES, orNumbered(distinct, "atom_", atoms), null, Set.of());
  }

  /** Rows like the input's, under the given column names, if any. */
  public static Header rows(int columns, List<String> names) {
    return new Header("rows", orNumbered(names, "column_", columns), null, Set.of());
  }

  private static List<String> orNumbered(List<String> names, String prefix, int count) {
    return names.isEmpty()
        ? IntStream.range(0, count).mapToObj(j -> prefix + (j + 1)).toList()
        : names;
  }

  /** The name, with underscores added until it is neither empty nor taken. It is then taken. */
  private static String unique(String name, Set<String> taken) {
    return !name.isEmpty() && taken.add(name) ? name : unique(name + "_", taken);
  }

  /** This header, with a first column of ids under the given name, or without one. */
  public Header withIds(@Nullable String name) {
    return new Header(variable, values, name, table, scales);
  }

  /** This header, where a table spells a value, which is a number from 1, as one of some words. */
  public Header withWords(int place, List<String> words) {
    List<Field> changed = new ArrayList<>(values);
    String name = values.get(place).name;
    changed.set(
        place, new Field(name, String.class, it -> words.get((int) it.values()[place] - 1)));
    return new Header(variable, changed, idName, table, scales);
  }

  /** This header, with a table's columns. Each is a place in a row, or −1 for the next cell. */
  public Header withTable(List<String> names, List<Integer> places) {
    List<Field> fields = new ArrayList<>();
    for (int k = 0, cells = 0; k < names.size(); k++) {
      int cell = places.get(k) < 0 ? cells++ : -1;
      Field text = new Field(names.get(k), String.class, row -> row.cell(cell));
      fields.add(cell < 0 ? value(text.name, places.get(k), false) : text);
    }
    return new Header(variable, values, idName, fields, scales);
  }

  /** This header of codes, for batches whose cells have the given names. */
  public Header withCells(List<String> cells) {
    List<Field> fields = new ArrayList<>();
    for (String name : cells.stream().filter(RowScale.NAMES::contains).toList()) {
      fields.add(new Field(name, Float.class, row -> Float.valueOf(row.cell(cells.indexOf(name)))));
    }
    return new Header(variable, values, idName, table, fields);
  }

  /** The name of each value of a row. */
  public List<String> names() {
    return values.stream().map(Field::name).toList();
  }

  boolean isCodes() {
    return variable.equals(CODES);
  }

  private Stream<Field> id() {
    return Stream.ofNullable(idName).map(name -> new Field(name, String.class, Sink.Row::id));
  }

  /**
   * The columns of a flat table. Codes have only their ids and atoms, as users' programs expect.
   */
  List<Field> fields() {
    // A column without a name is called by its number.
    IntPredicate isId =
        k -> table.get(k).name.equals(idName) || String.valueOf(k + 1).equals(idName);
    return IntStream.range(0, table.size()).anyMatch(isId)
        ? table
        : Stream.concat(id(), (table.isEmpty() ? values : table).stream()).toList();
  }

  /** The columns of a format that can nest, with distinct names. A whole code is not among them. */
  List<Field> nested() {
    List<String> own = List.of("atoms", "code", RowScale.LENGTH, RowScale.MEAN);
    Set<String> taken = new HashSet<>(isCodes() ? own : List.of());
    Stream<Field> named = isCodes() ? id() : fields().stream();
    return Stream.concat(
            named.map(it -> new Field(unique(it.name, taken), it.type, it.value)), scales.stream())
        .toList();
  }
}
