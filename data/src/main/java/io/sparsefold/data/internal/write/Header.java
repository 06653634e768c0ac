package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.internal.RowScale;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a written matrix and its columns are called, in the formats that can say.
 *
 * @param variable its name in a MATLAB file
 * @param values a field for each value of a row
 * @param idName the name of the column of ids, if there is one
 * @param table all columns in order, if batches have cells beside their values; or else none
 */
public record Header(
    String variable, List<Field> values, @Nullable String idName, List<Field> table) {
  private static final String CODES = "codes";

  /** A column of an output, whose values are of a type: String, Float or Integer. */
  public record Field(String name, Class<?> type, Getter getter) {
    /** The value of a scale. */
    float scale(Batch batch, int row) {
      return (Float) Objects.requireNonNull(getter.get(batch, row, new float[0]));
    }
  }

  /** Takes a field's value from a row of a batch. */
  public interface Getter {
    /** It is null for a gap. The values are the row's own, unless it is a code. */
    @Nullable Object get(Batch batch, int row, float[] values);
  }

  /** A matrix of values alone, of which those at some places are whole numbers. */
  public Header(String variable, List<String> names, @Nullable String idName, Set<Integer> counts) {
    this(
        variable,
        IntStream.range(0, names.size())
            .mapToObj(j -> value(names.get(j), j, counts.contains(j)))
            .toList(),
        idName,
        List.of());
  }

  private static Field value(String name, int j, boolean count) {
    return count
        ? new Field(name, Integer.class, (batch, i, row) -> (int) row[j])
        : new Field(name, Float.class, (batch, i, row) -> Float.isNaN(row[j]) ? null : row[j]);
  }

  /**
   * Codes: the variable {@code codes}, with their atoms' names, or else {@code atom_1} and so on.
   */
  public static Header codes(int atoms, List<String> names) {
    Set<String> taken = new HashSet<>();
    return new Header(
        CODES,
        names.isEmpty()
            ? numbered("atom_", atoms)
            : names.stream().map(name -> unique(name, taken)).toList(),
        null,
        Set.of());
  }

  /** Rows like the input's: the variable {@code rows}, with the given column names, if any. */
  public static Header rows(int columns, List<String> names) {
    return new Header(
        "rows", names.isEmpty() ? numbered("column_", columns) : names, null, Set.of());
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(number -> prefix + number).toList();
  }

  /** The name, with underscores added until it is neither empty nor taken. It is then taken. */
  private static String unique(String name, Set<String> taken) {
    return !name.isEmpty() && taken.add(name) ? name : unique(name + "_", taken);
  }

  /** This header, with a first column of ids under the given name, or without one. */
  public Header withIds(@Nullable String name) {
    return new Header(variable, values, name, table);
  }

  /**
   * This header, where a table spells the value at a place, a number from 1, as one of some words.
   */
  public Header withWords(int place, List<String> words) {
    List<Field> changed = new ArrayList<>(values);
    changed.set(
        place,
        new Field(
            values.get(place).name,
            String.class,
            (batch, i, row) -> words.get((int) row[place] - 1)));
    return new Header(variable, changed, idName, table);
  }

  /** This header, with a table's columns. Each is a place in a row, or −1 for the next cell. */
  public Header withTable(List<String> columns, List<Integer> places) {
    List<Field> fields = new ArrayList<>();
    for (int k = 0, cells = 0; k < columns.size(); k++) {
      int cell = places.get(k) < 0 ? cells++ : -1;
      fields.add(
          cell < 0
              ? value(columns.get(k), places.get(k), false)
              : isCodes()
                  ? new Field(
                      columns.get(k),
                      Float.class,
                      (batch, i, row) -> Float.valueOf(batch.cells().get(i).get(cell)))
                  : new Field(
                      columns.get(k),
                      String.class,
                      (batch, i, row) -> batch.cells().get(i).get(cell)));
    }
    return new Header(variable, values, idName, fields);
  }

  /** This header of codes, for batches whose cells have the given names. */
  public Header withCells(List<String> cells) {
    return withTable(cells, Collections.nCopies(cells.size(), -1));
  }

  /** The name of each value of a row. */
  public List<String> names() {
    return values.stream().map(Field::name).toList();
  }

  /** The width of a row. */
  public int columns() {
    return values.size();
  }

  boolean isCodes() {
    return variable.equals(CODES);
  }

  private Stream<Field> id() {
    return Stream.ofNullable(idName)
        .map(name -> new Field(name, String.class, (batch, i, row) -> batch.ids().get(i)));
  }

  /**
   * The columns of a flat table. Codes have only their ids and atoms, as users' programs expect.
   */
  List<Field> fields() {
    boolean own = table.isEmpty() || isCodes();
    // A column without a name is called by its number.
    boolean hasIds =
        !own
            && IntStream.range(0, table.size())
                .anyMatch(
                    k -> table.get(k).name.equals(idName) || String.valueOf(k + 1).equals(idName));
    return hasIds ? table : Stream.concat(id(), (own ? values : table).stream()).toList();
  }

  /** The cells that hold what {@link RowScale} names, beside codes. */
  List<Field> scales() {
    return table.stream()
        .filter(field -> isCodes() && RowScale.NAMES.contains(field.name))
        .toList();
  }

  /** The columns of a format that can nest, with distinct names. A whole code is not among them. */
  List<Field> nested() {
    Set<String> taken =
        new HashSet<>(
            isCodes() ? List.of("atoms", "code", RowScale.LENGTH, RowScale.MEAN) : List.of());
    Stream<Field> named =
        (isCodes() ? id() : fields().stream())
            .map(field -> new Field(unique(field.name, taken), field.type, field.getter));
    return Stream.concat(named, scales().stream()).toList();
  }
}
