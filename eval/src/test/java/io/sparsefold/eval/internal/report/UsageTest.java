package io.sparsefold.eval.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.Method;
import org.junit.jupiter.api.Test;

class UsageTest {
  @Test
  void countsRowsBySizeAndByAtom() {
    Usage usage =
        Usage.of(
            Method.LASSO,
            DenseMatrix.of(new float[][] {{0, 1, 0}, {0, -2, 3}, {0, 0, 0}, {0, 4, 0}}).toSparse());
    assertThat(usage.bySize()).containsExactly(25, 50, 25);
    assertThat(usage.ranking()).containsExactly(1, 2, 0);
    assertThat(usage.ranked()).containsExactly(75, 25, 0);
  }
}
