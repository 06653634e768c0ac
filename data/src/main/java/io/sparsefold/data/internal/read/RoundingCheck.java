package io.sparsefold.data.internal.read;

import io.sparsefold.core.internal.MessageText;
import java.util.ArrayList;
import java.util.Arrays;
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

  /** Relative variation below this is the rounding noise of double precision itself. */
  private static final double DOUBLE_NOISE = 2e-15;

  /**
   * A column of modest size that varies this much less than another is constant in effect, as are
   * the tail of a peak and a saturated probability.
   */
  private static final double NEGLIGIBLE_SPREAD = 1e-4;

  private static final double MODEST_SIZE = 1000;

  private Moments[] columns = {};
  private boolean transposed;

  /** Takes the reader's rows as the columns to judge. It is called before any value is added. */
  public void transpose() {
    transposed = true;
  }

  /** Whether the values of a row, counted from 0, are wanted. */
  public boolean samples(long row) {
    return row < FIRST_ROWS || row % STRIDE == 0 || transposed;
  }

  /** Adds a value as the file has it. Values of rows that are not sampled are skipped. */
  public void add(long row, int column, double value) {
    long judged = transposed ? row : column;
    if (!samples(row) || judged >= MAX_COLUMNS || !Float.isFinite((float) value)) {
      return;
    }
    int known = columns.length;
    if (judged >= known) {
      columns = Arrays.copyOf(columns, (int) Math.min(MAX_COLUMNS, 2 * judged + 1));
      for (int j = known; j < columns.length; j++) {
        columns[j] = new Moments();
      }
    }
    columns[(int) judged].add(value);
  }

  /**
   * What to tell the user, if any column suffers.
   *
   * @param ignored the columns whose values do not matter
   * @param place what a message calls a column
   */
  public Optional<String> loss(Set<Integer> ignored, IntFunction<String> place) {
    long rows = Arrays.stream(columns).mapToLong(column -> column.count).max().orElse(0);
    int[] used = IntStream.range(0, columns.length).filter(j -> !ignored.contains(j)).toArray();
    double widest = IntStream.of(used).mapToDouble(j -> columns[j].deviation()).max().orElse(0);
    List<Integer> lost = new ArrayList<>();
    for (int j : used) {
      // In sparse data, a column with fewer values also has zeros, and so a wide spread.
      if (rows >= MIN_VALUES && columns[j].count == rows && columns[j].isLost(widest)) {
        lost.add(j);
      }
    }
    if (lost.isEmpty()) {
      return Optional.empty();
    }
    Moments first = columns[lost.get(0)];
    String others =
        lost.size() == 1
            ? ""
            : ", nor those of "
                + MessageText.list(lost.stream().skip(1).map(place::apply).toList());
    return Optional.of(
        String.format(
            Locale.ROOT,
            "float32 cannot tell apart the values of %s, which vary by %.2g around %.6g and are"
                + " rounded by %.2g%s; %s before saving the file, or `ignore` such a column",
            place.apply(lost.get(0)),
            first.deviation(),
            first.mean,
            first.error(),
            others,
            Math.abs(first.mean) < Float.MIN_NORMAL ? "rescale them" : "subtract the offset"));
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
      double error = value - (float) value;
      squaredError += error * error;
    }

    double deviation() {
      return count == 0 ? 0 : Math.sqrt(squares / (double) count);
    }

    double error() {
      return Math.sqrt(squaredError / (double) count);
    }

    boolean isLost(double widestDeviation) {
      double size = Math.abs(mean);
      boolean constant =
          deviation() <= DOUBLE_NOISE * size
              || (size <= MODEST_SIZE && deviation() < NEGLIGIBLE_SPREAD * widestDeviation);
      return !constant && error() > MAX_ERROR * deviation();
    }
  }
}
