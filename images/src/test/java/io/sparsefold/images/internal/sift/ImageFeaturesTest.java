package io.sparsefold.images.internal.sift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.SampleType;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ImageFeaturesTest {
  @Test
  void aRegionKeepsEachAtomsLargestMagnitude() {
    SparseMatrix codes = DenseMatrix.of(new float[][] {{-3, 0}, {2, 1}}).toSparse();
    // One patch lies at the top left, and the other at the right of the second line of sixteenths.
    float[] pooled =
        SpatialPyramid.pool(codes, patch -> 0.1 + 0.8 * patch, patch -> 0.1 + 0.2 * patch);
    float[] expected = new float[42];
    float length = (float) Math.sqrt(3 * 9 + 2 * 4 + 3);
    Map.of(0, 3, 1, 1, 2, 3, 4, 2, 5, 1, 10, 3, 24, 2, 25, 1)
        .forEach((place, value) -> expected[place] = value / length);
    assertThat(pooled).containsExactly(expected, within(1e-6f));
  }

  private static float[] histogram(float red, float green, float blue, float alpha) {
    return ColourHistogram.of(
        new DecodedImage(
            1,
            1,
            List.of(new float[] {red}, new float[] {green}, new float[] {blue}),
            new float[] {alpha},
            SampleType.UINT8));
  }

  @Test
  void onlyColoursThatCanBeSeenAreCounted() {
    float[] red = histogram(200, 30, 30, 1);
    assertThat(Kernels.dot(red, red, red.length)).isCloseTo(0.25f, within(1e-5f));
    assertThat(Kernels.dot(red, histogram(30, 30, 200, 1), red.length)).isZero();
    assertThat(histogram(90, 90, 90, 1)).containsOnly(0);
    assertThat(histogram(200, 30, 30, 0)).containsOnly(0);
  }
}
