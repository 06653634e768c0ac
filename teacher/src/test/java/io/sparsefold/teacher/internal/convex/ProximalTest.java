package io.sparsefold.teacher.internal.convex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ProximalTest {
  private static final float[] CODE = padded(0, 0, 0, 1, -1, 0.25f);
  private static final float[] DESCENT = padded(3, -3, 0.5f, 1, -1.5f, 0);

  @Test
  void aStepIsASoftThreshold() {
    float[] moved = padded();
    Proximal.of(1, false).step(CODE, DESCENT, 0.5f, moved);
    assertThat(moved).containsExactly(padded(1, -1, 0, 1, -1.25f, 0), within(0f));
    Proximal.of(1, true).step(CODE, DESCENT, 0.5f, moved);
    assertThat(moved).containsExactly(padded(1, 0, 0, 1, 0, 0), within(0f));
  }

  @Test
  void theViolationDependsOnTheSignOfEachValue() {
    assertThat(violation(false, 0, 0.5f)).isZero();
    assertThat(violation(false, 0, -3)).isEqualTo(2);
    assertThat(violation(true, 0, -3)).isZero();
    assertThat(violation(false, 2, 0.25f)).isEqualTo(0.75f);
    assertThat(violation(false, -2, 0.25f)).isEqualTo(1.25f);
  }

  @Test
  void sumsAlongAnAxisCountOnlyNonzeros() {
    float[] sums = new float[2];
    Proximal.along(DESCENT, padded(1), CODE, sums);
    assertThat(sums).containsExactly(-3 + 1 + 1.5f, 1 + 2.25f);
  }

  private static float violation(boolean nonNegative, float value, float descent) {
    return Proximal.of(1, nonNegative)
        .measure(padded(descent + 4 + 2 * value), padded(4), 2, padded(value), padded());
  }

  private static float[] padded(float... values) {
    return Arrays.copyOf(values, 48);
  }
}
