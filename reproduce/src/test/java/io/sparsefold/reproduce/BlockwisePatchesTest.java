package io.sparsefold.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Listener;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockwisePatchesTest {
  @Test
  @RealData
  void verySparseCodesLeaveNoDeadAtom(@TempDir Path folder) {
    Reproduction.Outcome result =
        Reproduction.builder(Shared.path("data"))
            .quick(true)
            .build()
            .run(List.of("blockwise-dead-atoms"), folder, Listener.SILENT)
            .get(0);
    assertThat(measured(result, "nonzeros a row")).isBetween(1.0, 3.0);
    assertThat(measured(result, "dead atoms")).isZero();
  }

  private static double measured(Reproduction.Outcome result, String column) {
    return result.figures().stream()
        .filter(figure -> figure.row().endsWith("replaced") && figure.column().equals(column))
        .map(Measurement::measured)
        .findFirst()
        .orElseThrow();
  }
}
