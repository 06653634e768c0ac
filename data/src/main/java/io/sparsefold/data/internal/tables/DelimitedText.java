package io.sparsefold.data.internal.tables;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CloseableIterator;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.io.StringReader;
import java.util.stream.Stream;
import org.apache.commons.io.input.SequenceReader;
import org.jspecify.annotations.Nullable;

/** The lines of a text file, cut into cells by FastCSV. A space stands for any run of blanks. */
public final class DelimitedText extends AbstractBaseCsvCallbackHandler<TableRecord> {
  /** No text has this character, so as a separator or a quote it stands for none. */
  static final char NONE = '\uffff';

  /** The longest line, in characters. */
  private static final int MAX_LINE = 32 << 20;

  /**
   * DOS's mark for the end of a file. One is added, since the library lets the end close a quote:
   * if the mark turns up in a cell, lines were swallowed.
   */
  private static final char END = '\u001a';

  private final char separator;
  private final boolean quotes;
  private final CloseableIterator<TableRecord> records;
  private LineCells cells;
  private boolean startsQuoted;
  private long length;

  private DelimitedText(Input input, char separator, boolean quotes) throws IOException {
    this.separator = separator;
    this.quotes = quotes;
    cells = new LineCells(null, quotes);
    String head = input.textHead();
    records =
        CsvReader.builder()
            .fieldSeparator(separator)
            .quoteCharacter(quotes ? '"' : NONE)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .allowExtraCharsAfterClosingQuote(separator == ' ')
            .trimWhitespacesAroundQuotes(
                separator > ' '
                    && (head.contains(separator + " \"") || head.contains("\" " + separator)))
            .maxBufferSize(MAX_LINE)
            .build(this, new SequenceReader(input.text(), new StringReader("\n" + END)))
            .iterator();
  }

  /** Starts a pass. Without quotes, every cell is just as the file has it. */
  static Stream<TableRecord> lines(Input input, char separator, boolean quotes) throws IOException {
    DelimitedText text = new DelimitedText(input, separator, quotes);
    return TableRecord.stream(text::next, text.records);
  }

  /** The words of each line, without the lines that start as a comment does. */
  public static Stream<TableRecord> words(Input input, String comment) throws IOException {
    return lines(input, ' ', false).filter(line -> !line.cell(0).startsWith(comment));
  }

  private @Nullable TableRecord next() {
    try {
      return records.hasNext() ? records.next() : null;

    } catch (CsvParseException e) {
      String cause =
          length > MAX_LINE || String.valueOf(e.getCause()).contains("buffer size")
              ? " is longer than the limit of %d MB; close its quotes, or save the data as npy"
                  .formatted(MAX_LINE >> 20)
              : ": a quote is not closed at the end of its cell; close it, or double it if it is text";
      throw new InputException("line " + getStartingLineNumber() + cause, e);
    }
  }

  @Override
  protected void handleBegin(long line) {
    cells = new LineCells(cells, quotes);
    length = 0;
  }

  @Override
  protected void handleField(int index, char[] text, int from, int size, boolean quoted) {
    boolean ends = size > 0 && text[from + size - 1] == END;
    length += size + 1L;
    if (length > MAX_LINE || (quoted && ends)) {
      throw new CsvParseException("the record has no end");
    }
    startsQuoted = cells.isEmpty() ? quoted : startsQuoted;
    int start = from;
    for (int at = separator == ' ' && !quoted ? from : from + size;
        at <= from + size && !(ends && size == 1);
        at++) {
      if (at == from + size || text[at] == '\t') {
        if (separator != ' ' || at > start) {
          cells.add(text, start, at - start);
        }
        start = at + 1;
      }
    }
  }

  @Override
  protected @Nullable TableRecord buildRecord() {
    return cells.isEmpty() ? null : new TableRecord(getStartingLineNumber(), cells, startsQuoted);
  }
}
