package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.tables.DelimitedText;
import io.sparsefold.data.internal.tables.TableRecord;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;

/**
 * A Matrix Market file: dense by columns, or sparse by coordinates. Its values come in no order of
 * rows, so it is held whole.
 *
 * @param sizes those of its first line of numbers
 * @param mirror the factor of the mirror image of a value off the diagonal: 1, −1, or 0 for none
 */
public record MatrixMarket(Input input, Variable entry, double[] sizes, int mirror)
    implements StoredArray {
  private static final Pattern KIND =
      Pattern.compile(
          "%+matrixmarket\\s+matrix\\s+(array|coordinate)\\s+(real|double|(?:unsigned-)?integer|pattern)"
              + "\\s+(general|symmetric|skew-symmetric|hermitian)\\s");

  /** Reads the header. */
  public static DataFile open(Input input) throws IOException {
    Matcher kind = KIND.matcher(input.textHead().strip().toLowerCase(Locale.ROOT));
    if (!kind.lookingAt()) {
      throw new InputException(
          "line 1 names no real, integer or pattern matrix of Matrix Market; correct it, or of complex numbers save the real parts or magnitudes");
    }
    boolean sparse = kind.group(1).equals("coordinate");
    int mirror = kind.group(3).equals("general") ? 0 : kind.group(3).startsWith("skew") ? -1 : 1;
    try (Stream<TableRecord> lines = DelimitedText.words(input, "%")) {
      double[] sizes = numbers(lines.findFirst().orElseThrow(), sparse ? 3 : 2);
      List<Long> shape = List.of((long) sizes[0], (long) sizes[1]);
      if (!DoubleStream.of(sizes).allMatch(size -> size >= 0 && size == (int) size)
          || (mirror != 0 && sizes[0] != sizes[1])) {
        throw new InputException(
            "its first line of numbers does not give the sizes of such a matrix; correct it");
      }
      Variable entry = new Variable("", (sparse ? "sparse " : "") + kind.group(2), shape);
      return new ArrayFile(List.of(new MatrixMarket(input, entry, sizes, mirror)));
    }
  }

  @Override
  public RowSet rows(boolean transpose) throws IOException {
    long rows = (long) sizes[0];
    IOConsumer<RowSink> pass = sink -> sink.addScattered(rows, this::visit);
    RowSet stored = new RowSet(rows, sizes[1], sizes.length > 2, null, pass);
    return transpose ? stored.transposed(List.of()) : stored;
  }

  @Override
  public List<String> texts() throws IOException {
    try (Stream<TableRecord> lines = DelimitedText.words(input, "%")) {
      return sizes.length > 2
          ? StoredArray.super.texts()
          : lines.skip(1).map(line -> line.cell(0)).toList();
    }
  }

  /** Visits every stored value and its mirror image. */
  private void visit(RowSink.Visitor visitor) throws IOException {
    boolean sparse = sizes.length > 2;
    boolean pattern = entry.type().equals("sparse pattern");
    long entries =
        (long) (sparse ? sizes[2] : mirror == 0 ? size() : sizes[0] * (sizes[0] + mirror) / 2);
    long count = 0;
    // A dense symmetric matrix stores its lower triangle, and a skew one omits the diagonal.
    int row = mirror < 0 ? 1 : 0;
    int column = 0;
    try (Stream<TableRecord> lines = DelimitedText.words(input, "%")) {
      for (var body = lines.skip(1).iterator(); body.hasNext() && ++count <= entries; ) {
        TableRecord line = body.next();
        double[] numbers = numbers(line, sparse ? (pattern ? 2 : 3) : 1);
        row = sparse ? index(numbers, 0, line) : row;
        column = sparse ? index(numbers, 1, line) : column;
        double value = pattern ? 1 : numbers[numbers.length - 1];
        visitor.visit(row, column, value);
        if (mirror != 0 && row != column) {
          visitor.visit(column, row, mirror * value);
        }
        if (!sparse && ++row == sizes[0]) {
          column++;
          row = mirror == 0 ? 0 : mirror > 0 ? column : column + 1;
        }
      }
    }
    if (count != entries) {
      throw new IOException(
          "it promises %d values, but has %s".formatted(entries, count > entries ? "more" : count));
    }
  }

  private int index(double[] numbers, int axis, TableRecord line) {
    if (numbers[axis] < 1 || numbers[axis] > sizes[axis] || numbers[axis] % 1 != 0) {
      throw new InputException(
          "line %d: the index %s is not from 1 to %d; correct it"
              .formatted(line.line(), line.cell(axis), (long) sizes[axis]));
    }
    return (int) numbers[axis] - 1;
  }

  private static double[] numbers(TableRecord line, int count) {
    double[] numbers = new double[count];
    for (int k = 0; k < count; k++) {
      numbers[k] = line.number(k);
      boolean valid = Float.isFinite((float) numbers[k]) || line.cell(k).equalsIgnoreCase("nan");
      if (!valid || line.cells().size() > count) {
        throw new InputException(
            "line %d should have %d finite number%s; correct it"
                .formatted(line.line(), count, count > 1 ? "s" : ""));
      }
    }
    return numbers;
  }
}
