package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.prediction.Scorer;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import io.sparsefold.teacher.Teacher;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImageClassifierTest {
  @TempDir Path folder;

  /** Noise in red or in green, which are the same in grey. */
  private void photograph(String name, boolean red, Random random) throws IOException {
    BufferedImage image = new BufferedImage(32, 32, BufferedImage.TYPE_INT_RGB);
    for (int i = 0; i < 32 * 32; i++) {
      image.setRGB(i % 32, i / 32, (red ? 0x774040 : 0x405c40) + 0x010101 * random.nextInt(100));
    }
    Files.createDirectories(folder.resolve(name).getParent());
    ImageIO.write(image, "png", folder.resolve(name).toFile());
  }

  private List<String> predicted(Model model) {
    List<String> labels = new ArrayList<>();
    model.save(folder.resolve("m.sfm"));
    try (Dataset images = Datasets.open(folder.resolve("new").toString())) {
      Predictions.of(Model.load(folder.resolve("m.sfm")))
          .forEach(images, (name, found) -> labels.add(found.label()), Listener.SILENT);
    }
    return labels;
  }

  @Test
  void classesThatDifferOnlyInColourAreToldApart() throws IOException {
    Random random = new Random(1);
    for (int i = 0; i < 16; i++) {
      photograph((i % 2 == 0 ? "known/red/" : "known/green/") + i + ".png", i % 2 == 0, random);
    }
    for (int i = 0; i < 4; i++) {
      photograph("new/" + i + ".png", i < 2, random);
    }
    Classification result =
        Classifier.builder()
            .teacher(Teacher.builder().method(Method.LASSO).iterations(1).build())
            .exact(true)
            .predictor(true)
            .listener(Listener.SILENT)
            .build()
            .classifyImages(folder.resolve("known"), null);
    assertThat(result.accuracy()).isEqualTo(1);
    assertThat(result.model().atoms()).isEqualTo(16 * 9 / 3);
    assertThat(result.model().copiedAtoms()).hasValue(0);
    assertThat(predicted(result.model())).containsExactly("red", "red", "green", "green");

    // A predictor that was saved without colours still reads the pooled codes alone.
    float[][] weights = new float[2][21 * result.model().atoms()];
    Arrays.fill(weights[1], 1);
    StoredPredictor grey =
        new StoredPredictor(
            List.of("flat", "textured"),
            Features.POOLED_EXACT_CODES,
            null,
            new Scorer.Linear(DenseMatrix.of(weights), new float[2]),
            1,
            false,
            Features.POOLED_EXACT_CODES.fingerprint(result.model()));
    assertThat(predicted(result.model().withPredictor(grey))).containsOnly("textured");
  }
}
