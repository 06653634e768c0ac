package io.sparsefold.training.internal.search;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.deeplearning4j.arbiter.optimize.api.ParameterSpace;
import org.deeplearning4j.arbiter.optimize.distribution.LogUniformDistribution;
import org.deeplearning4j.arbiter.optimize.parameter.continuous.ContinuousParameterSpace;
import org.deeplearning4j.arbiter.optimize.parameter.discrete.DiscreteParameterSpace;

/** The values that a search may give one setting. */
sealed interface ParameterRange {
  /** A new leaf of an Arbiter space. A generator numbers its leaves, so two cannot share one. */
  ParameterSpace<?> leaf();

  /** The setting's value for one that the leaf gave. */
  Object settle(Object drawn);

  /** How many values a grid gives it. */
  int gridSize();

  /** Listed values. One that is listed twice is drawn twice as often. */
  record Choices(List<?> values) implements ParameterRange {
    @Override
    public ParameterSpace<?> leaf() {
      return new DiscreteParameterSpace<Object>(List.<Object>copyOf(values));
    }

    @Override
    public Object settle(Object drawn) {
      return drawn;
    }

    @Override
    public int gridSize() {
      return values.size();
    }
  }

  /** Numbers between two ends: whole, or of three digits, so that people can type them again. */
  record Range(double min, double max, boolean logarithmic, boolean whole)
      implements ParameterRange {
    /** The two ends and the middle. */
    static final int GRID_SIZE = 3;

    @Override
    public ParameterSpace<?> leaf() {
      return logarithmic
          ? new ContinuousParameterSpace(new LogUniformDistribution(min, max))
          : new ContinuousParameterSpace(min, max);
    }

    @Override
    public Object settle(Object drawn) {
      double number = Math.max(min, Math.min(max, (Double) drawn));
      if (whole) {
        return (int) Math.round(number);
      }
      double rounded = BigDecimal.valueOf(number).round(new MathContext(3)).doubleValue();
      return Math.max(min, Math.min(max, rounded));
    }

    @Override
    public int gridSize() {
      return GRID_SIZE;
    }
  }
}
