package io.sparsefold.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.models.internal.scores.DriftDetector;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorDistributionTest {
  private static final ErrorDistribution UNIFORM =
      ErrorDistribution.of(IntStream.rangeClosed(0, 1000).asDoubleStream().toArray());

  @Test
  void percentilesOfUniformErrorsAreLinear() {
    for (double error : new double[] {5, 333, 500, 990}) {
      assertThat(UNIFORM.percentile(error)).isCloseTo(100 * (error + 1) / 1002, within(1e-3));
      assertThat(UNIFORM.quantile(100 * (error + 1) / 1002)).isCloseTo(error, within(1e-2));
    }
    assertThat(UNIFORM.percentile(-1)).isZero();
    assertThat(UNIFORM.percentile(Double.POSITIVE_INFINITY)).isEqualTo(100);
  }

  /** For exponential values, the share above a limit is e to the minus that limit. */
  @ParameterizedTest
  @ValueSource(ints = {30, 100, 400})
  void aboutOneNewValueInAHundredPassesPercentile99(int count) {
    Random random = new Random(count);
    double share =
        IntStream.range(0, 300)
            .mapToDouble(
                trial ->
                    Math.exp(
                        -ErrorDistribution.of(
                                random.doubles(count).map(u -> -Math.log(u)).toArray())
                            .quantile(99)))
            .average()
            .orElseThrow();
    assertThat(share).isBetween(0.007, 0.02);
  }

  @Test
  void equalErrorsShareTheMiddleRankAndTooFewGiveNone() {
    assertThat(ErrorDistribution.of(new double[50]).percentile(0)).isEqualTo(50);
    assertThat(ErrorDistribution.of(new double[4]).percentile(0)).isNaN();
  }

  @Test
  void driftNeedsManyRowsAboveTheOrdinary() {
    assertThat(
            new DriftDetector(UNIFORM).add(new Random(1).doubles(500, 0, 1100).toArray()).warning())
        .isEmpty();
    assertThat(
            new DriftDetector(UNIFORM).add(new Random(1).doubles(500, 0, 2000).toArray()).warning())
        .isPresent();
    assertThat(new DriftDetector(UNIFORM).add(new double[] {5000}).warning()).isEmpty();
    assertThat(new DriftDetector(UNIFORM).warning()).isEmpty();
  }
}
