package io.sparsefold.images.internal.restore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NoiseLevelTest {
  private static Plane stripes(double noise) {
    Random random = new Random(1);
    float[] pixels = new float[96 * 96];
    IntStream.range(0, pixels.length)
        .forEach(
            i ->
                pixels[i] =
                    (float) (120 + 60 * Math.sin(0.4 * (i % 96)) + noise * random.nextGaussian()));
    return new Plane(96, 96, pixels);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 3, 40})
  void findsTheNoiseThatWasAdded(double noise) {
    assertThat(NoiseLevel.estimate(List.of(stripes(noise)), ExecutionContext.SERIAL))
        .isCloseTo(noise, within(0.05 + 0.05 * noise));
  }

  @Test
  void holesAndFlatAreasDoNotCount() {
    Plane plane = stripes(10);
    Arrays.fill(plane.pixels(), 96 * 20, 96 * 21, Float.NaN);
    Arrays.fill(plane.pixels(), 0, 96 * 20, 255);
    assertThat(NoiseLevel.estimate(List.of(plane), ExecutionContext.SERIAL))
        .isCloseTo(10, within(0.6));
  }

  @ParameterizedTest
  @ValueSource(floats = {0, 10, 128, 250})
  void unclippingGivesBackTheLevelUnderClippedNoise(float level) {
    Random random = new Random(2);
    float[] mean = {
      (float)
          IntStream.range(0, 100_000)
              .mapToDouble(i -> Math.max(0, Math.min(255, level + 25 * random.nextGaussian())))
              .average()
              .orElseThrow()
    };
    NoiseLevel.unclip(mean, 25);
    assertThat(mean[0]).isCloseTo(level, within(0.4f));
  }
}
