package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.models.EncoderKind;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResultTest {
  private record Row(String solver, double rowsPerSecond) {}

  private final Result result =
      new Result()
          .put("kind", EncoderKind.DEEP_SRSC)
          .put("mean_error", 0.0123456)
          .put("absent", null)
          .put("race", List.of(new Row("ista", 12345.6), new Row("\u001b[2Jx", Double.NaN)))
          .json("seed", 7)
          .text("Done.");

  @Test
  void textIsAligned() {
    assertThat(TextPrinter.print(result))
        .isEqualTo(
            """
            kind        deep-srsc
            mean error  0.01235

            race
              solver  rows per second
              ista              12346
              ?[2Jx                 -

            Done.
            """);
  }

  @Test
  void jsonIsStrictAndUnrounded() {
    assertThat(result.toJson())
        .isEqualToIgnoringWhitespace(
            """
            {"kind": "deep-srsc", "mean_error": 0.0123456, "absent": null,
             "race": [{"solver": "ista", "rows_per_second": 12345.6},
                      {"solver": "\\u001b[2Jx", "rows_per_second": null}],
             "seed": 7}
            """);
  }
}
