package io.sparsefold.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import java.util.HashMap;
import org.junit.jupiter.api.Test;

class BlockwisePatchesTest {
  @Test
  @RealData
  void verySparseCodesLeaveNoDeadAtom() {
    ExperimentResult result = new ExperimentResult();
    ExperimentContext context =
        new ExperimentContext(
            new ReproductionConfig(Shared.path("data"), true, 0, 1, 1),
            ExecutionContext.parallel(),
            new HashMap<>(),
            result,
            0);
    BlockwisePatches.deadAtoms(context);
    assertThat(measured(result, "nonzeros a row")).isBetween(1.0, 3.0);
    assertThat(measured(result, "dead atoms")).isZero();
  }

  private static double measured(ExperimentResult result, String column) {
    return result.figures().stream()
        .filter(figure -> figure.row().endsWith("replaced") && figure.column().equals(column))
        .map(Measurement::measured)
        .findFirst()
        .orElseThrow();
  }
}
