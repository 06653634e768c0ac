package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.FormulaEscape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.datavec.api.records.reader.impl.csv.SerializableCSVParser;

/** What stands between the cells of a line, in the order of preference. */
enum Separator {
  TAB('\t'),
  SEMICOLON(';'),
  BAR('|'),
  COMMA(','),
  /** Any run of spaces and tabs. */
  SPACE(' '),
  /** A line is one cell. */
  NONE('\n');

  final char symbol;

  Separator(char symbol) {
    this.symbol = symbol;
  }

  /** Whether a line ends inside a quoted cell, which then goes on in the next. */
  boolean endsInQuotes(String line) {
    boolean quoted = false;
    boolean mayOpen = true;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '"' && (quoted || mayOpen)) {
        quoted = !quoted;
        mayOpen = true;
      } else if (!quoted) {
        mayOpen = c == symbol || (mayOpen && c == ' ');
      }
    }
    return quoted;
  }

  /** The cells of a line, without their quotes and the spaces around them. */
  List<String> split(String line) {
    String text = this == SPACE ? line.replace('\t', ' ') : line;
    List<String> cells = new ArrayList<>();
    for (String cell : hasQuotedCell(text) ? splitQuoted(text) : splitPlain(text)) {
      String bare = cell.replace('\u00a0', ' ').strip();
      if (this != SPACE || !bare.isEmpty()) {
        cells.add(FormulaEscape.remove(bare));
      }
    }
    return cells;
  }

  private boolean hasQuotedCell(String line) {
    if (this == NONE) {
      return line.startsWith("\"") && line.indexOf('"', 1) == line.length() - 1;
    }
    return line.indexOf('"') >= 0
        && splitPlain(line).stream().anyMatch(cell -> cell.stripLeading().startsWith("\""));
  }

  private List<String> splitPlain(String line) {
    if (this == NONE) {
      return List.of(line);
    }
    List<String> cells = new ArrayList<>();
    int from = 0;
    for (int to = line.indexOf(symbol); to >= 0; to = line.indexOf(symbol, from)) {
      cells.add(line.substring(from, to));
      from = to + 1;
    }
    cells.add(line.substring(from));
    return cells;
  }

  /** DataVec handles the quoting. A backslash is an ordinary character, as in a spreadsheet. */
  private List<String> splitQuoted(String line) {
    try {
      return List.of(
          new SerializableCSVParser(symbol, '"', '\uffff')
              .parseLine(this == TAB ? line : line.stripTrailing()));
    } catch (IOException e) {
      throw new InputException("a quote is not closed; close it, or double it if it is text", e);
    }
  }
}
