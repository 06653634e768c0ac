package io.sparsefold.images.internal.sift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import boofcv.alg.feature.dense.DescribeDenseSiftAlg;
import boofcv.alg.misc.ImageMiscOps;
import boofcv.struct.feature.TupleDesc_F64;
import boofcv.struct.image.GrayF32;
import io.sparsefold.core.internal.Plane;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DenseSiftTest {
  @Test
  void theShortcutGivesBoofCvsOwnDescriptor() {
    GrayF32 across = new GrayF32(20, 20);
    GrayF32 down = new GrayF32(20, 20);
    ImageMiscOps.fillUniform(across, new Random(1), -9, 9);
    ImageMiscOps.fillUniform(down, new Random(2), -9, 9);
    var stock = new DescribeDenseSiftAlg<>(4, 4, 8, 0.5, 0.2, 8, 8, GrayF32.class);
    assertThat(describe(new DenseSift.Descriptor(), across, down))
        .containsExactly(describe(stock, across, down), within(1e-6));
  }

  @Test
  void aRampFillsOnlyTheBinOfItsDirection() {
    float[] pixels = new float[40 * 40];
    IntStream.range(0, pixels.length).forEach(i -> pixels[i] = (float) (i % 40));
    DenseSift sift = new DenseSift(new Plane(40, 40, pixels));
    assertThat(sift.patches()).isEqualTo(16);
    float[] inner = sift.describe().row(5);
    assertThat(IntStream.range(0, 16).mapToDouble(cell -> inner[8 * cell] * inner[8 * cell]).sum())
        .isCloseTo(1, within(1e-4));
  }

  @Property(tries = 25, seed = "1")
  void aFlatImageOfAnyShapeHasEmptyPatchesInsideIt(
      @ForAll @IntRange(min = 1, max = 700) int width,
      @ForAll @IntRange(min = 1, max = 40) int height) {
    float[] grey = new float[width * height];
    Arrays.fill(grey, 77);
    DenseSift sift = new DenseSift(new Plane(width, height, grey));
    int last = sift.patches() - 1;
    assertThat(sift.describe().toSparse().nonzeros()).isZero();
    assertThat(sift.left(last)).isStrictlyBetween(0.0, 1.0);
    assertThat(sift.top(last)).isStrictlyBetween(0.0, 1.0);
  }

  private static double[] describe(DescribeDenseSiftAlg<GrayF32> sift, GrayF32 x, GrayF32 y) {
    TupleDesc_F64 descriptor = new TupleDesc_F64(DenseSift.WIDTH);
    sift.setImageGradient(x, y);
    sift.computeDescriptor(10, 9, descriptor);
    return descriptor.data;
  }
}
