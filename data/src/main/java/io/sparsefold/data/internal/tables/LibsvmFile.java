package io.sparsefold.data.internal.tables;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RoundingCheck;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.SparseRows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text of LIBSVM and SVMlight: a label, then {@code index:value} for each nonzero. It states no
 * shape, so opening it takes a pass. Indices count from 1, unless one of them is 0 or the user says
 * otherwise.
 */
public final class LibsvmFile implements DataFile {
  private static final int BATCH = 1024;
  private static final String VALUE = ":([-+.\\deE]+|nan|NaN)";
  private static final Pattern START =
      Pattern.compile(
          "(?![^ ]*\\d-\\d)([-+.,\\deE]+|\\d+:\\S*) (\\d+|qid)"
              + VALUE
              + "( \\d+"
              + VALUE
              + "( .*)?)?");

  private final Input input;
  private long rows;
  private int lowest = 1;
  private int highest;

  @FunctionalInterface
  private interface Visitor {
    void visit(int index, double value);
  }

  /** Measures the file. */
  public LibsvmFile(Input input) throws IOException {
    this.input = input;
    try (DelimitedText lines = DelimitedText.words(input)) {
      for (TextRecord row; (row = next(lines)) != null; rows++) {
        forEachValue(
            row,
            (index, value) -> {
              lowest = Math.min(lowest, index);
              highest = Math.max(highest, index);
            });
      }
    }
  }

  /** Whether the file is of this format: by its name, or by its first line that has a value. */
  public static boolean recognises(Input input) {
    return Stream.of(".svm", ".libsvm", ".svmlight").anyMatch(input::hasExtension)
        || input
            .textHead()
            .lines()
            .map(line -> line.replaceFirst("#.*", "").strip().replaceAll("\\s+", " "))
            .filter(line -> line.contains(" "))
            .limit(1)
            .anyMatch(START.asMatchPredicate());
  }

  @Override
  public boolean countsFromZero() {
    return lowest == 0;
  }

  private int firstIndex(ReadOptions options) {
    return Boolean.TRUE.equals(options.zeroBased()) ? 0 : lowest;
  }

  @Override
  public List<Entry> contents(ReadOptions options) {
    return List.of(
        new Entry("", "sparse float32", List.of(rows, highest - firstIndex(options) + 1L)),
        new Entry("label", "number", List.of(rows)));
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    int first = firstIndex(options);
    int columns = RowSet.requireWidth(Math.max(1, highest - first + 1.0));
    if (name != null || options.idColumn() != null) {
      throw new InputException("a LIBSVM file has no named columns; leave out the name");
    } else if (lowest == 0 && Boolean.FALSE.equals(options.zeroBased())) {
      throw new InputException("it has an index 0; leave out `zeroBased=false`");
    } else if (options.zeroBased() == null
        && highest > 0
        && highest < options.width()
        && !options.transpose()) {
      throw new InputException(
          "no index is 0 or %d, the model's width, so they may count from 0 or from 1; add `zeroBased=true` or `zeroBased=false`"
              .formatted(options.width()));
    }
    return Tables.oriented(
        new RowSet(
            rows,
            columns,
            RowSet.Storage.OPEN_ENDED,
            null,
            List.of(),
            () -> new Pass(first, columns)),
        options);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    if (name != null && !name.equals("label") && !name.equals("1")) {
      throw new InputException("it has no column %s; its labels are called label".formatted(name));
    }
    Limits.requireHeap(16.0 * (double) rows, "holding its labels", "split the file");
    List<String> labels = new ArrayList<>();
    try (DelimitedText lines = DelimitedText.words(input)) {
      for (TextRecord row; (row = next(lines)) != null; ) {
        String label = row.cell(0).split("#", 2)[0];
        if (label.contains(":") || label.contains(",")) {
          throw new InputException(
              "line %d has no label, or several; give each row exactly one".formatted(row.line()));
        }
        labels.add(label.intern());
      }
    }
    return labels;
  }

  /** The next line that is no comment. */
  private static @Nullable TextRecord next(DelimitedText lines) throws IOException {
    TextRecord line = lines.next();
    while (line != null && line.cell(0).startsWith("#")) {
      line = lines.next();
    }
    return line;
  }

  private static void forEachValue(TextRecord row, Visitor visitor) {
    boolean ended = false;
    for (int k = 0; k < row.cells().size() && !ended; k++) {
      int comment = row.cell(k).indexOf('#');
      ended = comment >= 0;
      String word = ended ? row.cell(k).substring(0, comment) : row.cell(k);
      int colon = word.indexOf(':');
      double index = CellType.number(word.substring(0, Math.max(0, colon)));
      double value = CellType.number(word.substring(colon + 1));
      if (index >= 0
          && index <= Limits.WIDTH
          && index == Math.rint(index)
          && (Float.isFinite((float) value) || word.matches("(?i).*:nan"))) {
        visitor.visit((int) index, value);
      } else if ((k > 0 || colon >= 0) && !word.isEmpty() && !word.startsWith("qid:")) {
        throw new InputException(
            "line %d: %s is not an index up to %d, a colon and a finite number; correct it"
                .formatted(row.line(), MessageText.quote(word), Limits.WIDTH));
      }
    }
  }

  private final class Pass implements Cursor {
    private final DelimitedText lines = DelimitedText.words(input);
    private final RoundingCheck rounding = new RoundingCheck();
    private final int first;
    private final int columns;
    private long done;

    Pass(int first, int columns) throws IOException {
      this.first = first;
      this.columns = columns;
    }

    @Override
    public @Nullable Batch next() throws IOException {
      SparseRows batch = new SparseRows(BATCH, columns);
      int count = 0;
      int values = 0;
      for (TextRecord line;
          count < BATCH && values < Cursor.VALUES && (line = LibsvmFile.next(lines)) != null;
          done++) {
        int row = count++;
        values += line.width();
        forEachValue(
            line,
            (index, value) -> {
              batch.add(row, index - first, value);
              rounding.add(done, index - first, value);
            });
      }
      return count == 0 ? null : Batch.of(batch.build().slice(0, count));
    }

    @Override
    public RoundingCheck rounding() {
      return rounding;
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
