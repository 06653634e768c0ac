package io.sparsefold.training.internal.search;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** The values that a search may give one setting. */
sealed interface ParameterRange {
  /** The value that a gene from 0 to 1 stands for. */
  Object at(double gene);

  /** The values that a grid gives it. */
  List<?> grid();

  /** Listed values. One that is listed twice is drawn twice as often. */
  record Choices(List<?> values) implements ParameterRange {
    @Override
    public Object at(double gene) {
      return values.get(Math.min(values.size() - 1, (int) (gene * values.size())));
    }

    @Override
    public List<?> grid() {
      return values.stream().distinct().toList();
    }
  }

  /** Numbers between two ends: whole, or of three digits, so that people can type them again. */
  record Range(double min, double max, boolean logarithmic, boolean whole)
      implements ParameterRange {
    @Override
    public Object at(double gene) {
      double number =
          logarithmic ? min * StrictMath.pow(max / min, gene) : min + gene * (max - min);
      if (whole) {
        return (int) Math.round(number);
      }
      double rounded = BigDecimal.valueOf(number).round(new MathContext(3)).doubleValue();
      return Math.max(min, Math.min(max, rounded));
    }

    /** The two ends and the middle. */
    @Override
    public List<?> grid() {
      return List.of(at(0), at(0.5), at(1));
    }
  }
}
