package io.sparsefold.core.internal.kernels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ChildJvm;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShrinkKernels;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SmallJobTest {
  @Test
  void noBitDependsOnTheSizeOfTheJob() throws IOException {
    assertThat(results(true)).hasSize(200).isEqualTo(results(false));
  }

  private static List<String> results(boolean small) throws IOException {
    List<String> flags =
        List.of("--add-modules=jdk.incubator.vector", "-Dsparsefold.smallJob=" + small);
    return ChildJvm.start(flags, PrintResults.class).inputReader(UTF_8).lines().toList();
  }

  static final class PrintResults {
    public static void main(String[] arguments) {
      for (int length = 1; length <= 200; length++) {
        System.out.println(Arrays.deepHashCode(results(length)));
      }
    }

    private static Object[] results(int length) {
      Random random = new Random(length);
      int mask = random.nextBoolean() ? -1 : Integer.MAX_VALUE;
      int padded = (length + 63) & -64;
      float[][] x = new float[6][padded];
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
      results.add(Kernels.squaredDistance(x[0], x[1], length));
      results.add(Kernels.largestMagnitude(x[0], length));
      results.add(PackedMatrix.transposeOf(DenseMatrix.of(x)).product(DenseMatrix.of(x)).array());
      Kernels.addScaled(0.3f, x[0], x[1], length);
      ShrinkKernels shrink = KernelProvider.get().shrinkage();
      shrink.mix(0.7f, x[1], -1.1f, x[2], 0.9f, x[3], x[4], padded);
      results.add(x);
      results.add(shrink.peak(x[4], mask, padded));
      int[] list = new int[padded + 4];
      results.add(Arrays.copyOf(list, shrink.passing(x[4], mask, x[0], 0.1f, length, list)));
      results.add(Arrays.copyOf(list, Kernels.nonzeros(x[0], length, list, new float[length])));
      results.add(shrink.largestKey(x[0], x[1], mask, 0.1f, x[2], 0, padded, 255));
      return results.toArray();
    }
  }
}
