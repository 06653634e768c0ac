package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.internal.RowScale;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a written matrix and its columns are called, in the formats that can say.
 *
 * @param variable its name in a MATLAB file
 * @param names a name for each value of a row
 * @param idName the name of the column of ids, if there is one
 * @param counts the places of the values that are whole numbers
 * @param table all columns in order, if batches have cells beside their values; or else none
 */
public record Header(
    String variable,
    List<String> names,
    @Nullable String idName,
    Set<Integer> counts,
    List<Field> table) {
  private static final String CODES = "codes";

  /**
   * A column of an output.
   *
   * @param place its place in a row, or −1 if it is text
   * @param cell its place among a row's cells, or −1 if it is a value or the id
   */
  public record Field(String name, int place, int cell) {
    String text(Batch batch, int row) {
      return cell < 0 ? batch.ids().get(row) : batch.cells().get(row).get(cell);
    }

    Field renamed(String changed) {
      return new Field(changed, place, cell);
    }
  }

  /** A matrix of values alone. */
  public Header(String variable, List<String> names, @Nullable String idName, Set<Integer> counts) {
    this(variable, names, idName, counts, List.of());
  }

  /** Codes: the variable {@code codes}, with columns from {@code atom_1} on. */
  public static Header codes(int atoms) {
    return codes(atoms, List.of());
  }

  /** Codes of atoms that have the given names, if any. */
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
  static String unique(String name, Set<String> taken) {
    return !name.isEmpty() && taken.add(name) ? name : unique(name + "_", taken);
  }

  /** This header, with a first column of ids under the given name, or without one. */
  public Header withIds(@Nullable String name) {
    return new Header(variable, names, name, counts, table);
  }

  /** This header, with a table's columns. Each is a place in a row, or −1 for the next cell. */
  public Header withTable(List<String> columns, List<Integer> places) {
    List<Field> fields = new ArrayList<>();
    for (int k = 0, cell = 0; k < columns.size(); k++) {
      fields.add(new Field(columns.get(k), places.get(k), places.get(k) < 0 ? cell++ : -1));
    }
    return new Header(variable, names, idName, counts, fields);
  }

  /** The width of a row. */
  public int columns() {
    return names.size();
  }

  boolean isCodes() {
    return variable.equals(CODES);
  }

  /** The ids as a column, or nothing. */
  Stream<Field> id() {
    return Stream.ofNullable(idName).map(name -> new Field(name, -1, -1));
  }

  /**
   * The columns of a flat table. Codes have only their ids and atoms, as users' programs expect.
   */
  List<Field> fields() {
    if (table.isEmpty() || isCodes()) {
      return Stream.concat(
              id(), IntStream.range(0, columns()).mapToObj(j -> new Field(names.get(j), j, -1)))
          .toList();
    }
    // A column without a name is called by its number.
    boolean hasIds =
        IntStream.range(0, table.size())
            .anyMatch(
                k -> table.get(k).name.equals(idName) || String.valueOf(k + 1).equals(idName));
    return hasIds ? table : Stream.concat(id(), table.stream()).toList();
  }

  /** The cells that hold what {@link RowScale} names, beside codes. */
  List<Field> scales() {
    return table.stream()
        .filter(field -> isCodes() && field.cell >= 0 && RowScale.NAMES.contains(field.name))
        .toList();
  }

  /**
   * The columns of a format that can nest, with distinct names. A whole code is not among them.
   *
   * @param reserved the names that the format gives to it
   */
  List<Field> nested(String... reserved) {
    Set<String> taken = new HashSet<>(isCodes() ? RowScale.NAMES : List.of());
    taken.addAll(isCodes() ? List.of(reserved) : List.of());
    Stream<Field> named =
        (isCodes() ? id() : fields().stream())
            .map(field -> field.renamed(unique(field.name, taken)));
    return Stream.concat(named, scales().stream()).toList();
  }

  /** This header, for batches whose cells have the given names and follow the values. */
  public Header withCells(List<String> cells) {
    return withTable(
        Stream.concat(names.stream(), cells.stream()).toList(),
        IntStream.range(0, columns() + cells.size())
            .mapToObj(k -> k < columns() ? k : -1)
            .toList());
  }
}
