package io.sparsefold.data.internal;

import io.sparsefold.core.internal.Labels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Numbers that stand for a missing value, as −999 does in many archives. Those that the user names
 * become NaN. A usual one that was not named is noticed where it repeats far from its column's
 * other values. It serves one pass.
 */
final class MissingMarks {
  private static final float[] USUAL = {
    -999999, -99999, -32768, -9999.9f, -9999, -999.99f, -999.9f, -999.25f, -999, -99.99f, -99.9f,
    -99, 999, 999.9f, 9999, 9999.9f, 99999, 999999
  };

  /** How far a mark lies from the other values, as a multiple of their range. */
  private static final int FAR = 3;

  /** Fewer values do not show a column's range. */
  private static final int MIN_VALUES = 8;

  private final List<Float> named = new ArrayList<>();

  /** For each column that is watched, the range of the values that are no usual marks. */
  private final float[] lowest;

  private final float[] highest;

  /** For each usual mark that has been met, how often in each column. */
  private final Map<Float, int[]> counts = new TreeMap<>();

  private long rows;

  /** Watches so many columns, unless NaN is among the marks: that says that there is no other. */
  MissingMarks(List<String> marks, int columns) {
    marks.stream().filter(Labels::isNumber).map(Float::valueOf).forEach(named::add);
    lowest = new float[marks.stream().anyMatch("nan"::equalsIgnoreCase) ? 0 : columns];
    highest = new float[lowest.length];
    Arrays.fill(lowest, Float.POSITIVE_INFINITY);
    Arrays.fill(highest, Float.NEGATIVE_INFINITY);
  }

  /** Makes the named marks among a row's stored values NaN, and notes the rest. */
  void apply(float[] row) {
    for (float mark : named) {
      for (int j = 0; j < row.length; j++) {
        row[j] = row[j] == mark ? Float.NaN : row[j];
      }
    }
    for (int j = 0; j < lowest.length; j++) {
      float value = row[j];
      if (value < lowest[j] || value > highest[j]) {
        if (Arrays.binarySearch(USUAL, value) >= 0) {
          counts.computeIfAbsent(value, mark -> new int[lowest.length])[j]++;
        } else {
          lowest[j] = Math.min(lowest[j], value);
          highest[j] = Math.max(highest[j], value);
        }
      }
    }
    rows++;
  }

  /** What to tell the user after the pass, if a mark seems to have been taken for a measurement. */
  Optional<String> doubt(Set<Integer> ignored, IntFunction<String> place) {
    for (Map.Entry<Float, int[]> met : counts.entrySet()) {
      int[] count = met.getValue();
      IntPredicate judged =
          j -> count[j] > 0 && rows - count[j] >= MIN_VALUES && !ignored.contains(j);
      int[] far =
          IntStream.range(0, count.length)
              .filter(judged.and(j -> isFar(met.getKey(), j)))
              .toArray();
      int total = IntStream.of(far).map(j -> count[j]).sum();
      if (total > 1) {
        String mark = met.getKey().toString().replaceFirst("\\.0$", "");
        return Optional.of(
            "%1$s stands %2$d times far from the other values, as in %3$s; if it marks a gap, add `missingValue=%1$s` with `missing=mask` or `missing=skip`, and if it is a measurement, add `missingValue=NaN`"
                .formatted(mark, total, place.apply(far[0])));
      }
    }
    return Optional.empty();
  }

  private boolean isFar(float mark, int column) {
    float range = highest[column] - lowest[column];
    float distance = Math.max(lowest[column] - mark, mark - highest[column]);
    // Readings such as 1005 to 1008 may well reach 999.
    return range > 0
        && ((mark < 0 && lowest[column] >= 0)
            || distance > Math.max(FAR * range, Math.abs(mark) / 2));
  }
}
