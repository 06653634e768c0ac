package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.io.Closeable;
import java.io.IOException;

/** The rows of a LIBSVM file, one at a time. Blank lines and comments are not rows. */
final class LibsvmLines implements Closeable {
  private final Lines lines;
  private final Decimals decimals = new Decimals('.');

  /** Where the row starts, where its label ends, and where any comment starts. */
  private int start;

  private int labelEnd;
  private int end;

  interface Visitor {
    void visit(int index, double value);
  }

  LibsvmLines(Input input) throws IOException {
    lines = new Lines(input);
  }

  /** Moves to the next row, if there is one. */
  boolean next() throws IOException {
    while (lines.next()) {
      end = find('#', lines.start(), lines.end());
      start = wordStart(lines.start());
      if (start < end) {
        int wordEnd = wordEnd(start);
        labelEnd = find(':', start, wordEnd) < wordEnd ? start : wordEnd;
        return true;
      }
    }
    return false;
  }

  /** The row's one label. */
  String label() {
    String label = Lines.text(lines.bytes(), start, labelEnd);
    if (label.isEmpty() || label.contains(",")) {
      throw new InputException(
          "line %d has %s; give each row exactly one"
              .formatted(lines.number(), label.isEmpty() ? "no label" : "several labels"));
    }
    return label;
  }

  /** Visits the row's values, and returns their number. */
  int forEachValue(Visitor visitor) {
    byte[] bytes = lines.bytes();
    int count = 0;
    for (int at = wordStart(labelEnd); at < end; at = wordStart(at)) {
      int from = at;
      long index = 0;
      for (; at < end && bytes[at] >= '0' && bytes[at] <= '9'; at++) {
        index = Math.min(Integer.MAX_VALUE, 10 * index + bytes[at] - '0');
      }
      boolean paired = at > from && at < end && bytes[at] == ':';
      double value = paired ? decimals.scan(bytes, at + 1, end) : Double.NaN;
      boolean gap =
          paired
              && Double.isNaN(value)
              && Lines.text(bytes, at + 1, wordEnd(at)).equalsIgnoreCase("nan");
      at = wordEnd(paired && !gap ? decimals.stop() : at);
      if ((gap || (Float.isFinite((float) value) && at == decimals.stop()))
          && index <= Limits.WIDTH) {
        visitor.visit((int) index, value);
        count++;
      } else if (!Lines.text(bytes, from, at).startsWith("qid:")) {
        throw new InputException(
            "line %d: %s is not an index up to %d, a colon and a finite number; correct it"
                .formatted(
                    lines.number(), MessageText.quote(Lines.text(bytes, from, at)), Limits.WIDTH));
      }
    }
    return count;
  }

  private int find(char symbol, int from, int to) {
    int at = from;
    while (at < to && lines.bytes()[at] != symbol) {
      at++;
    }
    return at;
  }

  private int wordStart(int from) {
    int at = from;
    while (at < end && isSpace(at)) {
      at++;
    }
    return at;
  }

  private int wordEnd(int from) {
    int at = from;
    while (at < end && !isSpace(at)) {
      at++;
    }
    return at;
  }

  private boolean isSpace(int at) {
    return lines.bytes()[at] == ' ' || lines.bytes()[at] == '\t';
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
