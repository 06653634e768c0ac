package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.StoredVector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The text of LIBSVM and SVMlight: a label, then {@code index:value} for each nonzero. It states no
 * shape, so opening it takes a pass. Indices count from 1, unless one of them is 0 or the user says
 * otherwise.
 */
public final class LibsvmFile implements DataFile {

  private static final Pattern START =
      Pattern.compile(
          "(?![^ ]*\\d-\\d)([-+.,\\deE]+|\\d+:\\S*) (\\d+|qid)%1$s( \\d+%1$s( .*)?)?"
              .formatted(":([-+.\\deE]+|nan|NaN)"));
  private final Input input;
  private long rows;
  private int lowest = 1;
  private int highest;

  /** Measures the file. */
  public LibsvmFile(Input input) throws IOException {
    this.input = input;
    forEachLine(
        line -> {
          rows++;
          for (double index : Objects.requireNonNull(vector(line, 0).indices())) {
            lowest = Math.min(lowest, (int) index);
            highest = Math.max(highest, (int) index);
          }
        });
  }

  /** Whether the file is of this format: by its name, or by its first line that has a value. */
  public static boolean recognises(Input input) throws IOException {
    Stream<String> lines =
        input.textHead().replaceAll("#.*", "").replaceAll("\\h+", " ").lines().map(String::strip);
    return input.hasExtension(".svm", ".libsvm", ".svmlight")
        || lines.filter(line -> line.contains(" ")).limit(1).anyMatch(START.asMatchPredicate());
  }

  @Override
  public ReadOptions share(ReadOptions options) {
    ReadOptions all = options.with(it -> it.highestIndex = Math.max(it.highestIndex, highest));
    all.zeroBased = (all.zeroBased == null && lowest == 0) ? Boolean.TRUE : all.zeroBased;
    return all;
  }

  private int firstIndex(ReadOptions options) {
    return Boolean.TRUE.equals(options.zeroBased) ? 0 : lowest;
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    return List.of(
        new Variable("", "sparse float32", List.of(rows, highest - firstIndex(options) + 1L)),
        new Variable("label", "number", List.of(rows)));
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    int first = firstIndex(options);
    int wanted = options.transpose ? 0 : options.width;
    double columns =
        Math.max(wanted, (options.transpose ? highest : options.highestIndex) - first + 1);
    if (name != null || options.idColumn != null) {
      throw new InputException("a LIBSVM file has no named columns; leave out the name");
    } else if (lowest == 0 && Boolean.FALSE.equals(options.zeroBased)) {
      throw new InputException("it has an index 0; leave out `zeroBased=false`");
    } else if (options.zeroBased == null && highest > 0 && highest < wanted) {
      throw new InputException(
          "no index is 0 or %d, the model's width, so they may count from 0 or from 1; add `zeroBased=true` or `zeroBased=false`"
              .formatted(options.width));
    }
    IOConsumer<RowSink> pass = sink -> forEachLine(line -> sink.add(vector(line, first)));
    return new RowSet(rows, Math.max(1, columns), true, null, pass);
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    if (name != null && !name.equals("label") && !name.equals("1")) {
      throw new InputException("it has no column %s; its labels are called label".formatted(name));
    }
    Limits.requireHeap(16.0 * (double) rows, "holding its labels", "split the file");
    List<String> labels = new ArrayList<>();
    forEachLine(
        row -> {
          String label = row.cell(0).split("#", 2)[0];
          if (label.contains(":") || label.contains(",")) {
            throw new InputException("line " + row.line() + " needs exactly one label; correct it");
          }
          labels.add(label.intern());
        });
    return labels;
  }

  /** Visits the lines that are no comments. */
  private void forEachLine(IOConsumer<TableRecord> visitor) throws IOException {
    try (Stream<TableRecord> lines = DelimitedText.words(input, "#")) {
      lines.forEachOrdered(visitor.asConsumer());
    }
  }

  private static StoredVector vector(TableRecord row, int first) {
    double[] indices = new double[row.cells().size()];
    double[] values = new double[indices.length];
    int count = 0;
    boolean ended = false;
    for (int k = 0; k < row.cells().size() && !ended; k++) {
      int comment = row.cell(k).indexOf('#');
      ended = comment >= 0;
      String word = ended ? row.cell(k).substring(0, comment) : row.cell(k);
      int colon = word.indexOf(':');
      double index = CellType.number(word.substring(0, Math.max(0, colon)));
      double value = CellType.number(word.substring(colon + 1));
      boolean valid = Float.isFinite((float) value) || word.matches("(?i).*:nan");
      if (valid && index >= 0 && index <= Limits.WIDTH && index == Math.rint(index)) {
        indices[count] = index - first;
        values[count++] = value;
      } else if ((k > 0 || colon >= 0) && !word.isEmpty() && !word.startsWith("qid:")) {
        throw new InputException(
            "line %d: %s is not an index up to %d, a colon and a finite number; correct it"
                .formatted(row.line(), MessageText.quote(word), Limits.WIDTH));
      }
    }
    return new StoredVector(0, Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
  }
}
