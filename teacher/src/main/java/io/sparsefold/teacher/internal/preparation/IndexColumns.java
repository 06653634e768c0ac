package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the numeric columns that number, identify or date the rows, and so describe none of them.
 */
public final class IndexColumns {
  /** The rows, from the first on, that it looks at. */
  public static final int ROWS = 2000;

  /** With fewer rows, values fall into a pattern by chance. */
  private static final int MIN_ROWS = 8;

  // What a name says, by its words in lower case with an underscore between them.
  private static final Pattern IDENTIFIES =
      Pattern.compile(
          "(.*_)?(id|uid|uuid|guid|zip|zipcode|postcode)|id_.*|(user|customer|item|row|record|sample|patient|order)id");
  private static final Pattern DATES =
      Pattern.compile("(.*_)?(timestamp|time_stamp|date|datetime)(_(s|ms|us|ns|utc))?|.*ed_at");
  private static final Pattern MAY_NUMBER =
      Pattern.compile(
          "(.*_)?(index|idx|key|no|nr|num|number|code|serial)|row|record|sample|unnamed_0|");
  private static final Pattern MAY_DATE =
      Pattern.compile("(t|ts|time|epoch|year|day|step|frame)(_(s|sec|ms|us|ns))?");

  private IndexColumns() {}

  /**
   * The places of such columns.
   *
   * @param names the columns' names, or none
   * @param ignored the places of those that are left out already
   */
  public static List<Integer> among(DenseMatrix rows, List<String> names, List<Integer> ignored) {
    List<Integer> named = new ArrayList<>();
    List<Integer> found = new ArrayList<>();
    for (int j = 0; j < rows.columns(); j++) {
      if (ignored.contains(j)) {
        continue;
      }
      double[] values = Moments.known(rows.array(), j).toArray();
      if (!names.isEmpty() && byName(words(names.get(j)), values)) {
        named.add(j);
        found.add(j);
      } else if (values.length >= MIN_ROWS
          && (stepsEvenly(values) || numbersInAnyOrder(values) || holdsDates(values))) {
        found.add(j);
      }
    }
    // Where most columns count evenly, that is what the data is like.
    int columns = rows.columns() - ignored.size();
    List<Integer> chosen =
        2 * (found.size() - named.size()) > columns - named.size() ? named : found;
    return chosen.size() < columns ? chosen : List.of();
  }

  private static String words(String name) {
    return name.replaceAll("(\\p{Ll})(\\p{Lu})", "$1 $2")
        .toLowerCase(Locale.ROOT)
        .replaceAll("[^\\p{L}\\d]+", " ")
        .strip()
        .replace(' ', '_');
  }

  private static boolean byName(String name, double[] values) {
    return DATES.matcher(name).matches()
        || (IDENTIFIES.matcher(name).matches() && areWhole(values))
        || (MAY_NUMBER.matcher(name).matches()
            && areWhole(values)
            && Arrays.stream(values).distinct().count() == values.length)
        || (MAY_DATE.matcher(name).matches()
            && values.length >= MIN_ROWS
            && values[values.length - 1] > values[0]
            && Arrays.stream(steps(values)).allMatch(step -> step >= 0));
  }

  /** Whether it keeps rising or falling, and nearly always by the same step. */
  private static boolean stepsEvenly(double[] values) {
    double[] steps = steps(values);
    Arrays.sort(steps);
    double usual = steps[steps.length / 2];
    double slack = 0.001 * Math.abs(usual) + 2 * Math.ulp((float) values[values.length - 1]);
    return steps[0] * steps[steps.length - 1] > 0
        && Arrays.stream(steps).filter(step -> Math.abs(step - usual) <= slack).count()
            >= 0.8 * steps.length;
  }

  /**
   * Whether its whole numbers never repeat, though so many measurements in their range surely
   * would.
   */
  private static boolean numbersInAnyOrder(double[] values) {
    if (!areWhole(values)) {
      return false;
    }
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    double expectedRepeats =
        values.length * (values.length - 1.0) / 2 / (all.getMax() - all.getMin() + 1);
    return expectedRepeats > 10 && Arrays.stream(values).distinct().count() == values.length;
  }

  /** Whether all are days such as 20240131, or Unix times within twenty years from 1990 to 2100. */
  private static boolean holdsDates(double[] values) {
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    double low = all.getMin();
    double high = all.getMax();
    boolean days =
        low >= 19000101
            && high <= 21001232
            && Arrays.stream(values)
                .allMatch(day -> day % 10000 >= 100 && day % 10000 <= 1232 && day % 100 <= 32);
    return high > low
        && (days
            || DoubleStream.of(1, 1e3, 1e6, 1e9)
                .anyMatch(
                    unit ->
                        low >= 6.3e8 * unit && high <= 4.1e9 * unit && high - low <= 6.3e8 * unit));
  }

  private static boolean areWhole(double[] values) {
    return Arrays.stream(values).allMatch(value -> value == Math.rint(value));
  }

  private static double[] steps(double[] values) {
    return IntStream.range(1, values.length).mapToDouble(i -> values[i] - values[i - 1]).toArray();
  }
}
