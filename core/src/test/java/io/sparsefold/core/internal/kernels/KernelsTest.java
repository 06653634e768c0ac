package io.sparsefold.core.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.simd.internal.CacheLine;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** The build runs these with and without the Vector API, against sums in double. */
class KernelsTest {
  @Property(seed = "1", tries = 200)
  void rowKernelsMatchPlainSums(@ForAll @IntRange(max = 200) int length, @ForAll long seed) {
    float[][] rows = random(2, length, seed);
    float[] a = rows[0];
    float[] b = rows[1];
    double dot = 0;
    double distance = 0;
    float largest = 0;
    float[] sum = b.clone();
    Kernels.addScaled(0.5f, a, sum, length);
    for (int i = 0; i < length; i++) {
      dot += (double) a[i] * b[i];
      distance += Math.pow(a[i] - b[i], 2);
      largest = Math.max(largest, Math.abs(a[i]));
      assertThat(sum[i]).isCloseTo(b[i] + 0.5f * a[i], within(1e-6f));
    }
    assertThat((double) Kernels.dot(a, b, length)).isCloseTo(dot, within(1e-4));
    assertThat((double) Kernels.squaredDistance(a, b, length)).isCloseTo(distance, within(1e-3));
    assertThat(Kernels.largestMagnitude(a, length)).isEqualTo(largest);

    int[] indices = new int[length];
    float[] values = new float[length];
    int count = Kernels.nonzeros(a, length, indices, values);
    assertThat(SparseVector.of(length, Arrays.copyOf(indices, count), Arrays.copyOf(values, count)))
        .isEqualTo(SparseVector.of(a));
  }

  @Property(seed = "2", tries = 100)
  void productsMatchPlainSumsAndDoNotDependOnTheBatch(
      @ForAll @IntRange(min = 1, max = 11) int rows,
      @ForAll @IntRange(min = 1, max = 20) int depth,
      @ForAll @IntRange(min = 1, max = 400) int columns) {
    DenseMatrix x = DenseMatrix.of(random(rows, depth, 3));
    DenseMatrix w = DenseMatrix.of(random(depth, columns, 4));
    PackedMatrix packed = PackedMatrix.of(w);
    DenseMatrix product = packed.product(x);
    for (int i = 0; i < rows; i++) {
      float[] expected = new float[columns];
      for (int j = 0; j < columns; j++) {
        double sum = 0;
        for (int k = 0; k < depth; k++) {
          sum += (double) x.row(i)[k] * w.row(k)[j];
        }
        expected[j] = (float) sum;
      }
      assertThat(product.row(i)).containsExactly(expected, within(1e-5f));
      assertThat(packed.product(x.slice(i, i + 1)).row(0)).isEqualTo(product.row(i));
    }
    assertThat(packed.product(x.toSparse())).isEqualTo(product);

    Arrays.fill(x.row(0), 0); // Makes the whole block skip its zeros.
    float[][] skipping = new float[rows][packed.stride()];
    new BlockProduct(packed).multiply(x, 0, rows, skipping);
    for (int i = 1; i < rows; i++) {
      assertThat(skipping[i]).startsWith(product.row(i));
    }
  }

  @Property(seed = "3", tries = 50)
  void aRowOfBytesIsSubtractedFromSignedKeys(
      @ForAll @IntRange(min = 1, max = 5) int lines, @ForAll boolean signed, @ForAll long seed) {
    ShortlistKernels kernels = KernelProvider.get().shortlists();
    int quarter = 16 * lines;
    Random random = new Random(seed);
    float[] scores = new float[4 * quarter];
    byte[] row = new byte[scores.length];
    random.nextBytes(row);
    int[] packed = new int[3 + quarter];
    for (int j = 0; j < scores.length; j++) {
      scores[j] = random.nextInt(200_000) - 100_000;
      packed[3 + j % quarter] |= (row[j] & 0xFF) << (24 - 8 * (j / quarter));
    }
    int[] keys = new int[CacheLine.START + scores.length];
    kernels.signedKeys(scores, 2, 0, scores.length, keys);

    int best = kernels.subtractThenMax(packed, 3, -700 << 12, keys, signed);

    int[] expected =
        IntStream.range(0, scores.length)
            .map(j -> (2 * (int) scores[j] + 700 * row[j]) * 4096 + j)
            .toArray();
    assertThat(keys).endsWith(expected).contains(best);
    assertThat(Math.abs(best))
        .isEqualTo(
            IntStream.of(expected).map(key -> signed ? Math.abs(key) : key).max().orElseThrow());
  }

  private static float[][] random(int rows, int columns, long seed) {
    Random random = new Random(seed);
    float[][] values = new float[rows][columns];
    for (float[] row : values) {
      for (int j = 0; j < columns; j++) {
        row[j] = random.nextInt(3) == 0 ? 0 : (float) random.nextGaussian();
      }
    }
    return values;
  }
}
