package io.sparsefold.core.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.internal.lasso.Pivot;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.simd.internal.WarmUp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class WarmUpTest {
  @Property(seed = "1", tries = 100)
  void noBitDependsOnWhenTheVectorKernelsTakeOver(
      @ForAll @IntRange(min = 1, max = 200) int length, @ForAll long seed) {
    WarmUp.setBudget(Long.MAX_VALUE);
    Object[] scalar = results(length, seed);
    WarmUp.setBudget(30L * length);
    Object[] mixed = results(length, seed);
    WarmUp.setBudget(0);
    assertThat(results(length, seed)).isEqualTo(scalar).isEqualTo(mixed);
  }

  private static Object[] results(int length, long seed) {
    Random random = new Random(seed);
    boolean nonNegative = random.nextBoolean();
    Shrink shrink = new Shrink(length, nonNegative);
    float[][] x = new float[6][shrink.length()];
    for (float[] row : x) {
      for (int j = 0; j < length; j++) {
        row[j] =
            random.nextInt(4) == 0
                ? 0
                : (float) Math.scalb(random.nextGaussian(), random.nextInt(9));
      }
    }
    List<Object> results = new ArrayList<>();
    results.add(Kernels.dot(x[0], 1, x[1], length - 1));
    results.add(Kernels.largestMagnitude(x[0], length));
    results.add(PackedMatrix.transposeOf(DenseMatrix.of(x)).product(DenseMatrix.of(x)).array());
    Kernels.addScaled(0.3f, x[0], x[1], length);
    shrink.mix(0.7f, x[1], -1.1f, x[2], 0.9f, x[3], x[4]);
    results.add(x);
    results.add(shrink.peak(x[4]));
    int[] list = shrink.newList();
    results.add(Arrays.copyOf(list, shrink.passing(x[4], x[0], 0.1f, list)));
    results.add(Arrays.copyOf(list, Kernels.nonzeros(x[0], length, list, new float[length])));
    results.add(Pivot.find(x[0], x[1], nonNegative, 0.1f, x[2], Simd.padded(length)));
    return results.toArray();
  }
}
