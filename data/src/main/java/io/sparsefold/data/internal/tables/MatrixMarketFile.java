package io.sparsefold.data.internal.tables;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Matrix Market file: dense by columns, or sparse by coordinates. Its values come in no order of
 * rows, so it is held whole.
 */
public final class MatrixMarketFile implements DataFile {
  private static final Pattern BANNER = Pattern.compile("(?im)^\\P{Alnum}{0,8}%MatrixMarket");
  private static final Pattern KIND =
      Pattern.compile(
          "%+matrixmarket\\s+matrix\\s+(array|coordinate)\\s+(real|double|(?:unsigned-)?integer|pattern)"
              + "\\s+(general|symmetric|skew-symmetric|hermitian)");

  private final Input input;
  private final boolean sparse;
  private final String field;

  /** The factor of the mirror image of a value off the diagonal: 1, −1, or 0 for none. */
  private final int mirror;

  private final long rows;
  private final long columns;
  private final long entries;
  private final long sizeLine;

  /** Reads the header. */
  public MatrixMarketFile(Input input) throws IOException {
    this.input = input;
    try (Stream<TextRecord> words = DelimitedText.words(input);
        Stream<TextRecord> lines = lines()) {
      String banner =
          String.join(" ", words.findFirst().orElseThrow().cells()).toLowerCase(Locale.ROOT);
      Matcher kind = KIND.matcher(banner);
      if (!kind.matches()) {
        throw new InputException(
            banner.contains("complex")
                ? "it holds complex numbers; save their real parts or magnitudes"
                : "line 1 names no real, integer or pattern matrix of Matrix Market; correct it");
      }
      sparse = kind.group(1).equals("coordinate");
      field = kind.group(2);
      mirror = kind.group(3).equals("general") ? 0 : kind.group(3).startsWith("skew") ? -1 : 1;
      TextRecord line = lines.findFirst().orElse(new TextRecord(2, List.of()));
      double[] sizes = numbers(line, sparse ? 3 : 2);
      if (!DoubleStream.of(sizes).allMatch(size -> size >= 0 && size == Math.rint(size))
          || (mirror != 0 && sizes[0] != sizes[1])
          || Math.max(sizes[0], sizes[1]) > Integer.MAX_VALUE) {
        throw new InputException(
            "its first line of numbers does not give the sizes of such a matrix; correct it");
      }
      sizeLine = line.line();
      rows = (long) sizes[0];
      columns = (long) sizes[1];
      entries =
          sparse ? (long) sizes[2] : mirror == 0 ? rows * columns : rows * (rows + mirror) / 2;
    }
  }

  /** Whether the file has the format's banner near its start, in any encoding. */
  public static boolean recognises(Input input) {
    return BANNER.matcher(input.textHead()).find();
  }

  @Override
  public List<Variable> contents(ReadOptions options) {
    return List.of(new Variable("", (sparse ? "sparse " : "") + field, List.of(rows, columns)));
  }

  @Override
  public RowSet rows(@Nullable String name, ReadOptions options) throws IOException {
    if (name != null || options.idColumn != null || options.labels != null) {
      throw new InputException("a Matrix Market file has no named columns; leave out the name");
    }
    return new RowSet(
        rows, (double) columns, sparse, null, sink -> sink.addScattered(rows, this::forEach));
  }

  @Override
  public List<String> labels(@Nullable String name, ReadOptions options) throws IOException {
    if (name != null || sparse || Math.min(rows, columns) != 1) {
      throw new InputException("it holds no labels; give them as a dense vector in another file");
    }
    try (Stream<TextRecord> lines = lines()) {
      return lines.skip(1).map(line -> line.cell(0)).toList();
    }
  }

  /** The lines that are no comments, from that of the sizes on. */
  private Stream<TextRecord> lines() throws IOException {
    return DelimitedText.words(input).filter(line -> !line.cell(0).startsWith("%"));
  }

  /** Visits every stored value and its mirror image. */
  private void forEach(RowSink.Visitor visitor) throws IOException {
    boolean pattern = sparse && field.equals("pattern");

    long count = 0;
    int row = firstStoredRow(0);
    int column = 0;
    try (Stream<TextRecord> lines = lines()) {
      for (Iterator<TextRecord> body = lines.skip(1).iterator();
          body.hasNext() && ++count <= entries; ) {
        TextRecord line = body.next();
        double[] numbers = numbers(line, sparse ? (pattern ? 2 : 3) : 1);
        if (sparse) {
          row = index(numbers[0], rows, line);
          column = index(numbers[1], columns, line);
        }
        double value = pattern ? 1 : numbers[numbers.length - 1];
        visitor.visit(row, column, value);
        if (mirror != 0 && row != column) {
          visitor.visit(column, row, mirror * value);
        }
        if (!sparse && ++row == rows) {
          row = firstStoredRow(++column);
        }
      }
    }
    if (count != entries) {
      throw new InputException(
          "line %d promises %d values, but it has %s; copy or save it again"
              .formatted(sizeLine, entries, count > entries ? "more" : count));
    }
  }

  /** A dense symmetric matrix stores its lower triangle, and a skew one omits the diagonal. */
  private int firstStoredRow(int column) {
    return mirror == 0 ? 0 : mirror > 0 ? column : column + 1;
  }

  private static int index(double number, long size, TextRecord line) {
    if (number < 1 || number > (double) size || number != Math.rint(number)) {
      throw new InputException(
          "line %d: the index %s is not from 1 to %d; correct it"
              .formatted(line.line(), MessageText.label(number), size));
    }
    return (int) number - 1;
  }

  private static double[] numbers(TextRecord line, int count) {
    double[] numbers = new double[count];
    for (int k = 0; k < count; k++) {
      numbers[k] = line.number(k);
      if (line.width() > count
          || !(Float.isFinite((float) numbers[k]) || line.cell(k).equalsIgnoreCase("nan"))) {
        throw new InputException(
            "line %d should have %d finite number%s, but is %s; correct it"
                .formatted(
                    line.line(),
                    count,
                    count > 1 ? "s" : "",
                    MessageText.quote(String.join(" ", line.cells()))));
      }
    }
    return numbers;
  }
}
