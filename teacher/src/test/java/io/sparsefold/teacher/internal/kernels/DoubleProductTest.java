package io.sparsefold.teacher.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoubleProductTest {
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "5, 9, 15", "33, 7, 32", "70, 41, 33", "3, 50, 101"})
  void equalsTheDefinitionOnAnyThreads(int rows, int depth, int columns) {
    double[] a = new Random(1).doubles(rows * (long) depth, -1, 1).toArray();
    double[] b = new Random(2).doubles(depth * (long) columns, -1, 1).toArray();
    double[] expected = new double[rows * columns];
    Arrays.setAll(
        expected,
        at ->
            IntStream.range(0, depth)
                .mapToDouble(k -> a[at / columns * depth + k] * b[k * columns + at % columns])
                .sum());

    assertThat(DoubleProduct.of(a, b, rows, depth, columns, ExecutionContext.SERIAL))
        .containsExactly(expected, within(1e-12))
        .isEqualTo(DoubleProduct.of(a, b, rows, depth, columns, ExecutionContext.parallel()));
  }
}
