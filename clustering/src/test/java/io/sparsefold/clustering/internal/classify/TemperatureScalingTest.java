package io.sparsefold.clustering.internal.classify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.prediction.Scorer;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TemperatureScalingTest {
  /** Gives each row fixed scores, whatever it is shown. */
  private record Fixed(float[][] scores) implements InductiveClassifier {
    @Override
    public int[] predict(int[] labels, ExecutionContext context) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Scorer fit(int[] labels, int classes, ExecutionContext context) {
      throw new UnsupportedOperationException();
    }

    @Override
    public float[][] heldOutScores(LabelSplit split, int classes, ExecutionContext context) {
      return IntStream.of(split.scored()).mapToObj(row -> scores[row]).toArray(float[][]::new);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 3})
  void findsTheTemperatureAtWhichTheLabelsWereDrawn(double inverse) {
    float[][] scores = Synthetic.gaussian(1500, 2, 1).array();
    Random random = new Random(7);
    int[] labels =
        Arrays.stream(scores)
            .mapToInt(
                row ->
                    random.nextDouble() < 1 / (1 + Math.exp(inverse * (row[1] - row[0]))) ? 0 : 1)
            .toArray();
    assertThat(TemperatureScaling.fit(new Fixed(scores), labels, 0, ExecutionContext.SERIAL))
        .isCloseTo(inverse, within(0.2 * inverse));
  }

  @Test
  void tenRightRowsGiveOddsOfElevenToOne() {
    int[] labels = IntStream.range(0, 10).map(i -> i % 2).toArray();
    float[][] scores =
        IntStream.of(labels)
            .mapToObj(label -> new float[] {1 - label, label})
            .toArray(float[][]::new);
    assertThat(TemperatureScaling.fit(new Fixed(scores), labels, 0, ExecutionContext.SERIAL))
        .isCloseTo(Math.log(11), within(1e-4));
  }
}
