package io.sparsefold.data.internal.tables;

import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Word vectors as text: a word and its numbers on each line, between spaces. GloVe has nothing
 * more; word2vec and fastText start with the number of words and their width. Nothing is a quote or
 * a comment, since any sign may be a word. The words are the rows' ids.
 */
public final class WordVectorFile extends TableFile {
  private static final Pattern START = Pattern.compile("[^ \t\r\n]+[ \t]+[-+.\\d]");

  /** A number with a separator or a bracket attached is the start of some other structure. */
  private static final Pattern STRUCTURE = Pattern.compile("[,;|\\[({=:]-?\\d*\\.\\d|\\d[,;|]");

  private final int width;
  private final boolean vectors;

  /** Looks at the first lines. */
  public WordVectorFile(Input input) throws IOException {
    super(input);
    List<TableRecord> start = TableRecord.sample(DelimitedText.lines(input, ' ', false));
    TableRecord first = start.get(0);
    boolean sized =
        start.size() > 1 && String.join(" ", first.cells()).matches("\\d{1,18} \\d{1,8}");
    stated = sized ? Long.parseLong(first.cell(0)) : RowSet.UNCOUNTED;
    width = sized ? Integer.parseInt(first.cell(1)) : first.width() - 1;
    List<String> words = TableRecord.column(start, 0);
    long plain =
        words.stream()
            .filter(word -> CellType.of(word) != CellType.NUMBER && !STRUCTURE.matcher(word).find())
            .count();
    boolean likely =
        10 * start.stream().filter(this::hasVector).count() >= 9L * start.size()
            && 2 * plain > words.size()
            && 10 * words.stream().distinct().count() >= 9L * words.size()
            && !words.stream().allMatch(word -> word.matches("\".+\"|.+[,;|]"))
            && first.cells().stream().skip(1).anyMatch(cell -> cell.matches(".*[.eE].*"))
            && !TableHeader.isScale(first, start.subList(1, start.size()));
    vectors = width > 1 && hasVector(start.get(sized ? 1 : 0)) && (sized || likely);
  }

  /** Whether the first lines hold distinct words, each with as many numbers as the others. */
  public static boolean recognises(Input input) throws IOException {
    return START.matcher(input.textHead()).lookingAt() && new WordVectorFile(input).vectors;
  }

  /** Whether a line ends in just so many numbers after its word, which may have spaces. */
  private boolean hasVector(TableRecord line) {
    int first = line.width() - width;
    return first > 0
        && (first == 1 || CellType.of(line.cell(first - 1)) != CellType.NUMBER)
        && line.cells().stream().skip(first).noneMatch(cell -> Double.isNaN(CellType.number(cell)));
  }

  @Override
  protected Schema schema(ReadOptions options, boolean onlyLabels) throws IOException {
    boolean table = Boolean.TRUE.equals(options.header) && stated == RowSet.UNCOUNTED;
    ownIds = table ? null : "word";
    List<Column> columns = new ArrayList<>(List.of(new Column("word", 0, Column.Kind.TEXT)));
    IntStream.rangeClosed(1, width)
        .forEach(j -> columns.add(new Column("", j, Column.Kind.NUMBER)));
    return table
        ? new TextFile(input).schema(options, onlyLabels)
        : new Schema(columns, List.of(), all -> lines(), false, '.');
  }

  private Stream<TableRecord> lines() throws IOException {
    int skipped = stated == RowSet.UNCOUNTED ? 0 : 1;
    return DelimitedText.lines(input, ' ', false).skip(skipped).map(this::withOneWord);
  }

  private TableRecord withOneWord(TableRecord line) {
    int words = line.width() - width;
    if (words < 2 || !hasVector(line)) {
      return line;
    }
    List<String> cells = new ArrayList<>(line.cells().subList(words - 1, line.width()));
    cells.set(0, String.join(" ", line.cells().subList(0, words)));
    return new TableRecord(line.line(), cells);
  }
}
