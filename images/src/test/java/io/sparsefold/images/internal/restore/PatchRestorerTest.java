package io.sparsefold.images.internal.restore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatchRestorerTest {
  /** Changes each patch in a given way, and weighs all pixels alike. */
  private static PatchRestorer each(int side, int stride, Consumer<float[]> change) {
    return new PatchRestorer(side, stride, ones(side * side)) {
      @Override
      float[] restore(float[][] patches) {
        Arrays.stream(patches).forEach(change);
        return ones(patches.length);
      }
    };
  }

  private static float[] ones(int count) {
    float[] ones = new float[count];
    Arrays.fill(ones, 1);
    return ones;
  }

  private static Plane noise(int width, int height) {
    return new Plane(width, height, Synthetic.gaussian(1, width * height, 1).row(0));
  }

  @ParameterizedTest
  @CsvSource({"1,1,8,1", "70,37,8,1", "37,110,12,3", "5,9,6,2"})
  void unchangedPatchesGiveThePlaneBack(int width, int height, int side, int stride) {
    Plane plane = noise(width, height);
    assertThat(each(side, stride, patch -> {}).restore(plane, ExecutionContext.SERIAL).pixels())
        .containsExactly(plane.pixels(), within(1e-4f));
  }

  @Test
  void patchesThatBecomeTheirMeansBlurWithATriangle() {
    Plane plane = noise(40, 40);
    float[] blurred =
        each(3, 1, patch -> Arrays.fill(patch, Plane.center(patch)))
            .restore(plane, ExecutionContext.SERIAL)
            .pixels();
    for (int at = 2; at < 38; at++) {
      double expected = 0;
      for (int y = -2; y <= 2; y++) {
        for (int x = -2; x <= 2; x++) {
          expected +=
              (3 - Math.abs(x)) * (3 - Math.abs(y)) / 81.0 * plane.pixels()[(at + y) * 40 + at + x];
        }
      }
      assertThat((double) blurred[at * 41]).isCloseTo(expected, within(1e-5));
    }
  }
}
