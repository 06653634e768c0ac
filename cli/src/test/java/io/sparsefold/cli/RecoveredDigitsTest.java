package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.internal.KnownCodes;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.TrueCodes;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;

/** The demo's digits from a fifth as many measurements. It also draws the manual's picture. */
class RecoveredDigitsTest {
  private static final boolean DRAWS = System.getProperty("sparsefold.regenerate") != null;
  private static final int SIDE = PenDigits.SIDE;
  private static final int MEASURED_SIDE = 9;
  private static final int CELL = 66;
  private static final int MARGIN = 90;

  @Test
  void theEncoderIsFarNearerThanTheBestLasso() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    DenseMatrix atoms = Synthetic.unit(SIDE * SIDE, MEASURED_SIDE * MEASURED_SIDE, 2);
    Trainer.Builder trainer = Trainer.builder().listener(Listener.SILENT);
    Model model =
        (DRAWS ? trainer : trainer.layers(4).epochs(1))
            .build()
            .train(
                TrueCodes.measured(
                    atoms, Dataset.of(PenDigits.draw(DRAWS ? 10_000 : 600, random))));
    DenseMatrix digits = PenDigits.draw(10, random);
    DenseMatrix rows = PackedMatrix.of(atoms).product(digits);
    SparseMatrix solved = ExactEncoder.of(model).encode(rows);
    SparseMatrix learned = model.encoder().encode(rows);

    KnownCodes truth = new KnownCodes(Dictionary.of(atoms), rows, digits.toSparse());
    assertThat(truth.error(learned)).isLessThan(truth.error(solved) / 4);
    if (DRAWS) {
      draw(List.of(digits, rows, solved.toDense(), learned.toDense()));
    }
  }

  private static void draw(List<DenseMatrix> lines) throws IOException {
    BufferedImage image =
        new BufferedImage(MARGIN + 10 * CELL, 4 * CELL, BufferedImage.TYPE_BYTE_GRAY);
    var pen = image.createGraphics();
    pen.fillRect(0, 0, image.getWidth(), image.getHeight());
    for (int line = 0; line < lines.size(); line++) {
      pen.setColor(java.awt.Color.BLACK);
      pen.drawString(
          List.of("True", "Measured", "Solved", "Learned").get(line), 8, line * CELL + 36);
      int side = line == 1 ? MEASURED_SIDE : SIDE;
      int dot = 63 / side;
      for (int digit = 0; digit < 10; digit++) {
        for (int i = 0; i < side * side; i++) {
          float value = lines.get(line).row(digit)[i];
          int grey = 255 - (int) Math.max(0, Math.min(255, line == 1 ? 128 + value / 4 : value));
          pen.setColor(new java.awt.Color(grey, grey, grey));
          pen.fillRect(
              MARGIN + digit * CELL + i % side * dot, line * CELL + i / side * dot, dot, dot);
        }
      }
    }
    ImageIO.write(image, "png", Path.of("../docs/recovery.png").toFile());
  }
}
