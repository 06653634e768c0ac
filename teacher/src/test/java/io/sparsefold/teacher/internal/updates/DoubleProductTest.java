package io.sparsefold.teacher.internal.updates;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.simd.internal.KernelProvider;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoubleProductTest {
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "5, 9, 15", "33, 7, 32", "70, 41, 33", "3, 50, 101"})
  void equalsTheDefinitionInBlocksOfRows(int rows, int depth, int columns) {
    double[] a = new Random(1).doubles(rows * (long) depth, -1, 1).toArray();
    double[] b = new Random(2).doubles(depth * (long) columns, -1, 1).toArray();
    double[] expected = new double[rows * columns];
    Arrays.setAll(
        expected,
        at ->
            IntStream.range(0, depth)
                .mapToDouble(k -> a[at / columns * depth + k] * b[k * columns + at % columns])
                .sum());

    double[] product = new double[expected.length];
    KernelProvider.get().doubles().product(a, b, depth, columns, 0, rows / 2, product);
    KernelProvider.get().doubles().product(a, b, depth, columns, rows / 2, rows, product);
    assertThat(product).containsExactly(expected, within(1e-12));
  }
}
