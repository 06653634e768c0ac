package io.sparsefold.models.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ShrinkTest {
  @Property(seed = "1", tries = 200)
  void matchesPlainLoops(
      @ForAll @IntRange(min = 1, max = 330) int atoms,
      @ForAll boolean nonNegative,
      @ForAll long seed) {
    Shrink shrink = new Shrink(atoms, nonNegative);
    Random random = new Random(seed);
    float[][] rows = new float[4][shrink.length()];
    for (int k = 0; k < 3 * atoms; k++) {
      rows[k % 3][k / 3] = (float) random.nextGaussian();
    }
    float[] mixed = rows[3];
    float[] thresholds = rows[2];
    float shift = (float) (2 * random.nextGaussian());

    shrink.mix(2, rows[0], -1, rows[1], 0.5f, rows[2], mixed);
    int[] list = shrink.newList();
    int count = shrink.passing(mixed, thresholds, shift, list);

    float[] magnitudes = new float[atoms];
    float peak = 0;
    for (int k = 0; k < atoms; k++) {
      assertThat(mixed[k])
          .isCloseTo(2 * rows[0][k] - rows[1][k] + 0.5f * rows[2][k], within(1e-5f));
      magnitudes[k] = nonNegative ? mixed[k] : Math.abs(mixed[k]);
      peak = Math.max(peak, magnitudes[k]);
    }
    assertThat(shrink.peak(mixed)).isEqualTo(peak);
    assertThat(Arrays.copyOf(list, count))
        .isEqualTo(
            IntStream.range(0, atoms)
                .filter(k -> magnitudes[k] > Math.max(0, thresholds[k] + shift))
                .toArray());
  }

  @Test
  void thePaddingNeverPassesEvenAfterAnInfiniteGain() {
    Shrink shrink = new Shrink(3, false);
    float[] zeros = new float[shrink.length()];
    float[] values = new float[shrink.length()];
    shrink.mix(Float.POSITIVE_INFINITY, zeros, 0, zeros, 0, zeros, values);
    assertThat(shrink.passing(values, zeros, 0, shrink.newList())).isEqualTo(3);
  }
}
