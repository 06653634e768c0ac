package io.sparsefold.clustering.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CountMixtureTest {
  @Test
  void takesOnlyWholeNumbersFromZero() {
    assertThat(CountMixture.of(DenseMatrix.of(new float[][] {{1, 0.5f}}))).isEmpty();
    assertThat(CountMixture.of(DenseMatrix.of(new float[][] {{1, -1}}))).isEmpty();
    assertThat(CountMixture.of(DenseMatrix.of(new float[][] {{0, 3}})).orElseThrow().density())
        .isEqualTo(0.5);
  }

  @Test
  void oneBernoulliClusterHasTheEntropyOfItsColumns() {
    DenseMatrix rows = DenseMatrix.of(new float[][] {{1, 1}, {0, 1}, {0, 0}, {0, 0}});
    assertThat(
            CountMixture.of(rows)
                .orElseThrow()
                .fit(new int[4], 1, ExecutionContext.SERIAL)
                .logLikelihood())
        .isCloseTo(0.25 * Math.log(0.25) + 0.75 * Math.log(0.75) + Math.log(0.5), within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void findsPlantedClustersFromAPoorStart(int trials) {
    Random random = new Random(1);
    float[][] rows = new float[300][60];
    for (int i = 0; i < rows.length; i++) {
      for (int draw = 0; draw < 60 * trials; draw++) {
        rows[i][draw % 60] += random.nextDouble() < (draw % 3 == i % 3 ? 0.6 : 0.1) ? 1 : 0;
      }
    }
    int[] start =
        IntStream.range(0, 300).map(i -> i % 2 == 0 ? i % 3 : random.nextInt(3)).toArray();
    for (Matrix form : List.of(DenseMatrix.of(rows), DenseMatrix.of(rows).toSparse())) {
      int[] ids = CountMixture.of(form).orElseThrow().fit(start, 3, ExecutionContext.SERIAL).ids();
      assertThat(IntStream.range(0, 300).filter(i -> ids[i] == i % 3).count()).isGreaterThan(294);
    }
  }
}
