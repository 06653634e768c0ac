package io.sparsefold.data.internal.read;

import io.sparsefold.core.internal.MessageText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Finds the columns whose variation is lost in rounding to float32, such as a small signal on a
 * large offset. A reader of doubles or long integers adds the unrounded values of the rows that
 * {@link #samples} picks, which are few enough not to slow it.
 */
public final class RoundingCheck {
  private static final int FIRST_ROWS = 64;

  /** After the first rows, one in this many is sampled. A prime does not follow usual periods. */
  private static final int STRIDE = 127;

  private static final int MAX_COLUMNS = 1 << 16;
  private static final int MIN_VALUES = 3;

  /** The tolerated root-mean-square rounding error, as a share of the standard deviation. */
  private static final double MAX_ERROR = 0.01;

  /**
   * Relative variation below this is the noise of double precision, unless it amounts to whole
   * numbers.
   */
  private static final double DOUBLE_NOISE = 2e-15;

  /**
   * A column of modest size that varies this much less than another is constant in effect, as are
   * the tail of a peak and a saturated probability.
   */
  private static final double NEGLIGIBLE_SPREAD = 1e-4;

  private static final double MODEST_SIZE = 1000;

  private final List<Moments> columns = new ArrayList<>();

  /** Whether the reader's rows are the columns to judge. It is set before any value is added. */
  boolean transposed;

  /** Whether the values of a row, counted from 0, are wanted. */
  boolean samples(long row) {
    return row < FIRST_ROWS || row % STRIDE == 0 || transposed;
  }

  /** Adds a value as the file has it. Values of rows that are not sampled are skipped. */
  void add(long row, int column, double value) {
    long judged = transposed ? row : column;
    if (samples(row) && judged < MAX_COLUMNS && Float.isFinite((float) value)) {
      while (columns.size() <= judged) {
        columns.add(new Moments());
      }
      columns.get((int) judged).add(value);
    }
  }

  /** What to tell the user, if any column that is not ignored suffers. */
  public Optional<String> loss(Set<Integer> ignored, IntFunction<String> place) {
    long rows = columns.stream().mapToLong(it -> it.count).max().orElse(0);
    int[] used = IntStream.range(0, columns.size()).filter(j -> !ignored.contains(j)).toArray();
    double widest = IntStream.of(used).mapToDouble(j -> columns.get(j).deviation()).max().orElse(0);
    int[] lost = IntStream.of(used).filter(j -> columns.get(j).isLost(rows, widest)).toArray();
    if (lost.length == 0) {
      return Optional.empty();
    }
    Moments first = columns.get(lost[0]);
    String names = MessageText.list(IntStream.of(lost).mapToObj(place).toList());
    String spread = String.format(Locale.ROOT, "%.2g around %.6g", first.deviation(), first.mean);
    String cure = Math.abs(first.mean) < Float.MIN_NORMAL ? "rescale them" : "subtract the offset";
    return Optional.of(
        "float32 cannot tell apart the values of %s, which vary by as little as %s; %s before saving the file, or `ignore` such a column"
            .formatted(names, spread, cure));
  }

  /** A column's mean and variance by Welford's method, and its squared rounding error. */
  private static final class Moments {
    private long count;
    private double mean;
    private double squares;
    private double squaredError;

    void add(double value) {
      double step = value - mean;
      mean += step / (double) ++count;
      squares += step * (value - mean);
      squaredError += (value - (float) value) * (value - (float) value);
    }

    double deviation() {
      return Math.sqrt(squares / (double) Math.max(1, count));
    }

    /**
     * In sparse data, a column with fewer values than rows also has zeros, and so a wide spread.
     */
    boolean isLost(long rows, double widest) {
      double size = Math.abs(mean);
      boolean constant =
          deviation() <= DOUBLE_NOISE * Math.min(size, 1 / DOUBLE_NOISE)
              || (size <= MODEST_SIZE && deviation() < NEGLIGIBLE_SPREAD * widest);
      return count >= Math.max(MIN_VALUES, rows)
          && !constant
          && squaredError > MAX_ERROR * MAX_ERROR * squares;
    }
  }
}
