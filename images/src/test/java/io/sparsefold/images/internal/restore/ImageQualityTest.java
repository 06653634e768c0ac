package io.sparsefold.images.internal.restore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.internal.Plane;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ImageQualityTest {
  /** Stripes, with a flat disc on them. */
  private static Plane drawing(int variant) {
    float[] pixels = new float[61 * 47];
    for (int i = 0; i < pixels.length; i++) {
      int x = i % 61;
      int y = i / 61;
      boolean disc = Math.hypot(x - 30.5, y - 23.5) < 11.75;
      pixels[i] =
          (float) (disc ? 170 - 20 * variant : 120 + 40 * Math.sin(0.5 * x + 0.2 * variant * y));
    }
    return new Plane(61, 47, pixels);
  }

  /** The values are scikit-image 0.26's, with a data range of 255. */
  @Test
  void scoresEqualTheReferenceInAnyBands() {
    ImageQuality quality = new ImageQuality();
    for (int[] band : new int[][] {{0, 3}, {3, 44}}) {
      quality.add(
          List.of(drawing(0).crop(0, band[0], 61, band[1])),
          List.of(drawing(1).crop(0, band[0], 61, band[1])));
    }
    assertThat(quality.psnr()).isCloseTo(16.7786697, within(1e-5));
    assertThat(quality.ssim()).isCloseTo(0.223216743, within(1e-6));
  }

  @Test
  void holesInTheCleanImageCountAsIfTheyWereCutOff() {
    Plane clean = drawing(1);
    Arrays.fill(clean.pixels(), 0, 61 * 10, Float.NaN);
    ImageQuality holed = new ImageQuality().add(List.of(drawing(0)), List.of(clean));
    ImageQuality cut =
        new ImageQuality()
            .add(List.of(drawing(0).crop(0, 10, 61, 37)), List.of(clean.crop(0, 10, 61, 37)));
    assertThat(holed.psnr()).isCloseTo(cut.psnr(), within(1e-9));
    assertThat(holed.ssim()).isCloseTo(cut.ssim(), within(1e-9));
  }
}
