package io.sparsefold.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ErrorDistributionTest {
  private static final ErrorDistribution UNIFORM =
      ErrorDistribution.of(IntStream.rangeClosed(0, 1000).asDoubleStream().toArray());

  @Test
  void percentilesOfUniformErrorsAreLinear() {
    for (double error : new double[] {0, 1, 333, 500, 999.5, 1000}) {
      assertThat(UNIFORM.percentile(error)).isCloseTo(error / 10, within(1e-4));
      assertThat(UNIFORM.quantile(error / 10)).isCloseTo(error, within(1e-3));
    }
    assertThat(UNIFORM.percentile(-1)).isZero();
    assertThat(UNIFORM.percentile(Double.POSITIVE_INFINITY)).isEqualTo(100);
  }

  @Test
  void equalErrorsShareTheMiddleRankAndTooFewGiveNone() {
    assertThat(ErrorDistribution.of(new double[50]).percentile(0)).isEqualTo(50);
    assertThat(ErrorDistribution.of(new double[19]).percentile(0)).isNaN();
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
