package io.sparsefold.workflows.internal.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import org.junit.jupiter.api.Test;

class BlockwisePatchesTest {
  @Test
  @RealData
  void verySparseCodesLeaveNoDeadAtom() {
    ExperimentContext study =
        new ExperimentContext(
            new Reproduction.Settings(Shared.path("data"), true, 0, 1, 1),
            ExecutionContext.parallel());
    ExperimentResult findings = new ExperimentResult();
    BlockwisePatches.deadAtoms(study, findings);
    assertThat(measured(findings, "nonzeros a row")).isBetween(1.0, 3.0);
    assertThat(measured(findings, "dead atoms")).isZero();
  }

  private static double measured(ExperimentResult findings, String column) {
    return findings.figures().stream()
        .filter(figure -> figure.row().endsWith("replaced") && figure.column().equals(column))
        .map(Measurement::measured)
        .findFirst()
        .orElseThrow();
  }
}
