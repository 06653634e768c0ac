package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Word vectors as text: a word and its numbers on each line, between spaces. GloVe has nothing
 * more; word2vec and fastText start with the number of words and their width. Nothing is a quote or
 * a comment, since any sign may be a word. The words are the rows' ids.
 */
public final class WordVectorFile implements DataFile {
  private static final Column WORD = new Column("word", 0, Column.Kind.TEXT);
  private static final int SAMPLE_LINES = 50;
  private static final Pattern SIZES = Pattern.compile("(\\d{1,18}) +(\\d{1,8}) *");
  private static final Pattern START = Pattern.compile("[^ \t\r\n]+[ \t]+[-+.\\d]");

  private final Input input;
  private final Shape shape;
  private final List<Column> columns = new ArrayList<>(List.of(WORD));

  /**
   * What the start of a file shows.
   *
   * @param words the number that its first line states, or {@link RowSet#UNCOUNTED}
   */
  private record Shape(long words, int width) {}

  /** Opens a file that is {@linkplain #recognises recognised}. */
  public WordVectorFile(Input input) throws IOException {
    this.input = input;
    shape = shape(input).orElseThrow();
    for (int j = 1; j <= shape.width; j++) {
      columns.add(new Column("", j, Column.Kind.NUMBER));
    }
  }

  /** Whether the first lines hold distinct words, each with as many numbers as the others. */
  public static boolean recognises(Input input) {
    return START.matcher(input.head()).lookingAt() && input.guard(() -> shape(input)).isPresent();
  }

  private static Optional<Shape> shape(Input input) throws IOException {
    List<TextRecord> sample = new ArrayList<>();
    Matcher sizes;
    try (Lines lines = new Lines(input)) {
      lines.next();
      sizes = SIZES.matcher(lines.text());
      long cells = 0;
      do {
        if (!lines.text().isBlank()) {
          List<String> tokens = tokens(lines.text());
          sample.add(new TextRecord(lines.number(), tokens));
          cells += tokens.size();
        }
      } while ((sample.size() < 2 || (sample.size() < SAMPLE_LINES && cells < Cursor.VALUES / 16))
          && lines.next());
    }
    if (sizes.matches() && sample.size() > 1) {
      int width = Integer.parseInt(sizes.group(2));
      return width > 1 && hasVector(sample.get(1), width)
          ? Optional.of(new Shape(Long.parseLong(sizes.group(1)), width))
          : Optional.empty();
    }
    int width = sample.get(0).cells().size() - 1;
    List<String> words = sample.stream().map(line -> line.cell(0)).toList();
    boolean vectors =
        width > 1
            && hasVector(sample.get(0), width)
            && 10 * sample.stream().filter(line -> hasVector(line, width)).count()
                >= 9L * sample.size()
            && 2 * words.stream().filter(WordVectorFile::isWord).count() > words.size()
            && 10 * words.stream().distinct().count() >= 9L * words.size()
            && !words.stream().allMatch(word -> word.matches("\".+\"|.+[,;|]"))
            && sample.get(0).cells().stream().skip(1).anyMatch(cell -> cell.matches(".*[.eE].*"))
            && !NumericHeader.isScale(sample.get(0), sample.subList(1, sample.size()));
    return vectors ? Optional.of(new Shape(RowSet.UNCOUNTED, width)) : Optional.empty();
  }

  /** A number with a separator or a bracket attached is the start of some other structure. */
  private static boolean isWord(String token) {
    return CellType.of(token) != CellType.NUMBER
        && !token.matches(".*([,;|\\[({=:]-?\\d*\\.\\d|\\d[,;|]).*");
  }

  private static List<String> tokens(String line) {
    return List.of(line.split("[ \t]+"));
  }

  /** Whether a line ends in just so many numbers after its word, which may have spaces. */
  private static boolean hasVector(TextRecord line, int width) {
    int first = line.cells().size() - width;
    Decimals decimals = new Decimals('.');
    return first > 0
        && (first == 1 || CellType.of(line.cell(first - 1)) != CellType.NUMBER)
        && line.cells().stream().skip(first).noneMatch(cell -> Double.isNaN(decimals.parse(cell)));
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return Selection.entries(columns);
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    if (Boolean.TRUE.equals(options.header()) && shape.words == RowSet.UNCOUNTED) {
      return new TextFile(input).rows(name, options);
    }
    if (options.idColumn() != null && !Selection.labels(columns, options.idColumn()).equals(WORD)) {
      throw new InputException("the ids of word vectors are their words; leave out `idColumn`");
    }
    // The values have no names, so a model's names cannot be looked for among them.
    ReadOptions own = options.withWanted(options.width(), List.of());
    Selection selection =
        Selection.of(columns, name, options.transpose() ? own : own.withIdColumn("word"), input);
    return Tables.rows(selection, selection.features().size(), () -> new Rows(selection), options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    if (Boolean.TRUE.equals(options.header()) && shape.words == RowSet.UNCOUNTED) {
      return new TextFile(input).labels(name, options);
    }
    return Tables.ids(() -> new Rows(new Selection(List.of(), Selection.labels(columns, name))));
  }

  private final class Rows extends RowCursor {
    private final Lines lines = new Lines(input);
    private final Decimals decimals = new Decimals('.');
    private final double[] vector = new double[shape.width];
    private final int[] places;
    private final int idIndex;
    private String word = "";

    Rows(Selection selection) throws IOException {
      super(selection.features().size(), selection.id() != null);
      if (selection.features().contains(WORD)) {
        throw new InputException("its words are no numbers; leave out the name");
      }
      places = selection.features().stream().mapToInt(column -> column.index() - 1).toArray();
      idIndex = selection.id() == null ? 0 : selection.id().index();
      if (shape.words != RowSet.UNCOUNTED) {
        lines.next();
      }
    }

    @Override
    boolean read(double[] row) throws IOException {
      while (lines.next()) {
        if (readFast() || readSlow()) {
          for (int j = 0; j < row.length; j++) {
            row[j] = vector[places[j]];
          }
          return true;
        }
      }
      return false;
    }

    /** Reads a word without spaces, and numbers with one space before each. */
    private boolean readFast() {
      byte[] bytes = lines.bytes();
      int end = lines.end();
      int at = lines.start();
      while (at < end && bytes[at] != ' ' && bytes[at] != '\t') {
        at++;
      }
      word = Lines.text(bytes, lines.start(), at);
      for (int j = 0; j < vector.length; j++) {
        if (at == end || (bytes[at] != ' ' && bytes[at] != '\t')) {
          return false;
        }
        vector[j] = decimals.scan(bytes, at + 1, end);
        at = decimals.stop();
        if (Double.isNaN(vector[j])) {
          return false;
        }
      }
      return at == end || (at + 1 == end && bytes[at] == ' ');
    }

    /** Reads any line, and says whether it was a row. */
    private boolean readSlow() {
      if (lines.text().isBlank()) {
        return false;
      }
      TextRecord line = new TextRecord(lines.number(), tokens(lines.text()));
      if (!hasVector(line, vector.length)) {
        throw new InputException(
            "line %d is not a word and %d finite numbers: %s; correct or remove it"
                .formatted(lines.number(), vector.length, MessageText.quote(lines.text())));
      }
      int first = line.cells().size() - vector.length;
      word = String.join(" ", line.cells().subList(0, first));
      Arrays.setAll(vector, j -> decimals.parse(line.cell(first + j)));
      return true;
    }

    @Override
    String id() {
      if (idIndex == 0) {
        return word;
      }
      List<String> tokens = tokens(lines.text());
      return tokens.get(tokens.size() - vector.length + idIndex - 1);
    }

    @Override
    void finish(long rows) {
      if (shape.words != RowSet.UNCOUNTED && rows != shape.words) {
        input.warning(
            "line 1 states %d words, but it has %d; check that the file is whole"
                .formatted(shape.words, rows));
      }
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
