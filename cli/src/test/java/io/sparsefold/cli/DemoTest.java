package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.eval.Evaluation;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
  @Test
  void digitsVaryButLookLikeTheirOwnKind() {
    DenseMatrix digits = PenDigits.draw(500, new SplittableRandom(1));
    int alike = 0;
    for (int i = 0; i < digits.rows(); i++) {
      int row = i;
      int nearest =
          IntStream.range(0, digits.rows())
              .filter(other -> other != row)
              .boxed()
              .min(
                  Comparator.comparingDouble(other -> distance(digits.row(row), digits.row(other))))
              .orElseThrow();
      assertThat(digits.row(row)).isNotEqualTo(digits.row(nearest));
      alike += PenDigits.label(nearest) == PenDigits.label(row) ? 1 : 0;
    }
    assertThat(alike).isGreaterThan(450);
    assertThat(PenDigits.draw(500, new SplittableRandom(1))).isEqualTo(digits);
  }

  @Test
  void itLeavesAModelItsCodesAndAReport(@TempDir Path folder) {
    Demo demo = new Demo(folder.resolve("new folder"), new Demo.Size(150, 60, 1), 0);
    Evaluation evaluation = demo.run(2, Listener.SILENT);

    Demo.Files files = demo.files();
    assertThat(Datasets.read(files.codes().toString()).toSparse())
        .isEqualTo(
            Model.load(files.model()).encoder().encode(Datasets.read(files.test().toString())));
    assertThat(evaluation.trainingRows()).isZero();
    assertThat(evaluation.clustering()).isNotEmpty();
    assertThat(files.report()).content().contains("<svg", "data:image/png");
  }

  private static double distance(float[] one, float[] other) {
    double sum = 0;
    for (int j = 0; j < one.length; j++) {
      sum += Math.abs(one[j] - other[j]);
    }
    return sum;
  }
}
