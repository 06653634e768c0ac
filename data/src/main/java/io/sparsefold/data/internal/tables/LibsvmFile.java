package io.sparsefold.data.internal.tables;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Limits;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text of LIBSVM and SVMlight: a label, then {@code index:value} for each nonzero. It states no
 * shape, so opening it takes a pass. Indices count from 1, unless one of them is 0 or the user says
 * otherwise.
 */
public final class LibsvmFile implements DataFile {
  private static final int BATCH = 1024;

  private final Input input;
  private long rows;
  private int lowest = 1;
  private int highest;

  /** Measures the file. */
  public LibsvmFile(Input input) throws IOException {
    this.input = input;
    try (LibsvmLines lines = new LibsvmLines(input)) {
      for (; lines.next(); rows++) {
        lines.forEachValue(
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
            .head()
            .lines()
            .map(line -> line.replaceFirst("#.*", "").strip().split("\\s+", 4))
            .filter(words -> words.length > 1)
            .findFirst()
            .filter(
                words ->
                    words[0].matches("[-+.,\\deE]+|\\d+:.*") && !words[0].matches(".*\\d-\\d.*"))
            .filter(words -> words[1].matches("(\\d+|qid):([-+.\\deE]+|nan|NaN)"))
            .filter(words -> words.length == 2 || words[2].matches("\\d+:([-+.\\deE]+|nan|NaN)"))
            .isPresent();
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
    if (name != null || options.idColumn() != null) {
      throw new InputException("a LIBSVM file has no named columns; leave out the name");
    }
    int first = firstIndex(options);
    int columns = RowSet.requireWidth(Math.max(1, highest - first + 1.0));
    if (first == 1 && columns < options.width() && !options.transpose()) {
      input.warning("its indices are taken to count from 1; if they count from 0, add `zeroBased`");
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
    Limits.requireHeap(16.0 * (double) rows, "holding its labels", "split the file");
    List<String> labels = new ArrayList<>();
    try (LibsvmLines lines = new LibsvmLines(input)) {
      while (lines.next()) {
        labels.add(lines.label().intern());
      }
    }
    return labels;
  }

  private final class Pass implements Cursor {
    private final LibsvmLines lines = new LibsvmLines(input);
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
      for (int values = 0; count < BATCH && values < Cursor.VALUES && lines.next(); count++) {
        int row = count;
        values +=
            lines.forEachValue(
                (index, value) -> {
                  batch.add(row, index - first, value);
                  rounding.add(done + row, index - first, value);
                });
      }
      done += count;
      SparseMatrix read = batch.build().slice(0, count);
      return count == 0 ? null : Batch.of(read);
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
