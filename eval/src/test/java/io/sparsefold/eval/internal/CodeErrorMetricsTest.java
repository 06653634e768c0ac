package io.sparsefold.eval.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.Method;
import org.junit.jupiter.api.Test;

class CodeErrorMetricsTest {
  private static SparseMatrix codes(float[]... rows) {
    return DenseMatrix.of(rows).toSparse();
  }

  @Test
  void matchesAWorkedExampleWithoutCountingEpsilons() {
    CodeErrorMetrics match =
        CodeErrorMetrics.of(
            Method.SRSC,
            codes(new float[] {1, 1, 1}, new float[] {0, 1e-6f, 1}),
            codes(new float[] {2, 1e-6f, 0}, new float[] {0, 2, 0}));
    assertThat(match.error()).isCloseTo((3 + 5) / 2.0, within(1e-5));
    assertThat(match.relativeError()).isCloseTo(1, within(1e-5));
    assertThat(match.precision()).isEqualTo(1 / 4.0);
    assertThat(match.recall()).isEqualTo(1 / 2.0);
    assertThat(match.nonzeros()).isEqualTo(2);
  }

  @Test
  void predictingAnEmptyTeacherIsNoAchievement() {
    SparseMatrix empty = codes(new float[2]);
    assertThat(CodeErrorMetrics.of(Method.LASSO, empty, empty).relativeError()).isNaN();
  }
}
