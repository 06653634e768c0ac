package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.StoredVector;
import java.io.Closeable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * A record of a table, cut into cells.
 *
 * @param line where it starts, from 1
 * @param quoted whether its first cell is in quotes, so that it is no comment
 * @param lists gives the list of numbers in a cell without the detour through text, or else null
 */
public record TableRecord(
    long line, List<String> cells, boolean quoted, IntFunction<@Nullable StoredVector> lists) {
  /** Cells that give their numbers without the detour through text. */
  public abstract static class Cells extends AbstractList<String> {
    /** The number that is all of a cell, or NaN. */
    public double number(int column) {
      return CellType.number(get(column));
    }
  }

  TableRecord(long line, List<String> cells) {
    this(line, cells, false);
  }

  TableRecord(long line, List<String> cells, boolean quoted) {
    this(line, cells, quoted, column -> null);
  }

  /** A cell; empty past the end of the row. */
  public String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** The number that is all of a cell, or NaN. */
  public double number(int column) {
    return cells instanceof Cells own && column < own.size()
        ? own.number(column)
        : CellType.number(cell(column));
  }

  @Nullable StoredVector vector(int column) {
    StoredVector list = lists.apply(column);
    return list != null ? list : NumberList.parse(cell(column));
  }

  /** One column's cells, without the empty ones. */
  static List<String> column(List<TableRecord> rows, int column) {
    return rows.stream().map(row -> row.cell(column)).filter(cell -> !cell.isEmpty()).toList();
  }

  /** The number of cells up to the last that holds anything. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  List<String> filled() {
    return cells.stream().filter(cell -> !cell.isEmpty()).toList();
  }

  List<String> numbers() {
    return cells.stream().filter(cell -> CellType.of(cell) == CellType.NUMBER).toList();
  }

  /** The records that a source gives until it gives null. Closing them closes it. */
  public static Stream<TableRecord> stream(
      IOSupplier<@Nullable TableRecord> next, Closeable source) {
    return Stream.generate(next.asSupplier())
        .takeWhile(Objects::nonNull)
        .onClose(() -> Uncheck.run(source::close));
  }

  /** The first 200 records that hold anything; fewer if they are long, but at least a dozen. */
  static List<TableRecord> sample(Stream<TableRecord> records) {
    List<TableRecord> rows = new ArrayList<>();
    long characters = 0;
    try (records) {
      Iterator<TableRecord> filled = records.filter(row -> row.width() > 0).iterator();
      while (rows.size() < 200 && (rows.size() < 12 || characters < 1 << 17) && filled.hasNext()) {
        TableRecord row = filled.next();
        rows.add(new TableRecord(row.line, List.copyOf(row.cells), row.quoted));
        characters += String.join(" ", row.cells).length();
      }
    }
    return rows;
  }
}
