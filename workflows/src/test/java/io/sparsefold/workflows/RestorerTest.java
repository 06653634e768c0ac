package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Restoration of drawn images, whose clean form is known. */
class RestorerTest {
  private static final int WIDTH = 61;
  private static final int HEIGHT = 47;

  @TempDir Path folder;

  /** Stripes, with a flat disc on them. */
  private static float[] drawing(int width, int height, int variant) {
    float[] pixels = new float[width * height];
    for (int i = 0; i < pixels.length; i++) {
      int x = i % width;
      int y = i / width;
      boolean disc = Math.hypot(x - 0.5 * width, y - 0.5 * height) < 0.25 * height;
      pixels[i] =
          (float) (disc ? 170 - 20 * variant : 120 + 40 * Math.sin(0.5 * x + 0.2 * variant * y));
    }
    return pixels;
  }

  /** Writes the drawing with noise, as grey or as three equal channels. */
  private Path write(String name, int channels, double noise) throws IOException {
    float[] pixels =
        new Corruption(noise, 0).apply(drawing(WIDTH, HEIGHT, 0), new SplittableRandom(1));
    BufferedImage image =
        new BufferedImage(
            WIDTH,
            HEIGHT,
            channels == 1 ? BufferedImage.TYPE_BYTE_GRAY : BufferedImage.TYPE_3BYTE_BGR);
    for (int i = 0; i < pixels.length * channels; i++) {
      int at = i / channels;
      image
          .getRaster()
          .setSample(
              at % WIDTH,
              at / WIDTH,
              i % channels,
              Math.max(0, Math.min(255, Math.round(pixels[at]))));
    }
    return save(name, image);
  }

  private Path save(String name, BufferedImage image) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    ImageIO.write(image, "png", file.toFile());
    return file;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTrainedModelRestoresAFolderAndWarnsOfAnotherLevel(boolean drops) throws IOException {
    Path clean = write("clean/a.png", 1, 0).getParent();
    write("clean/more/b.png", 3, 0);
    Trainer trainer =
        Trainer.builder()
            .noise(20)
            .drop(drops ? 0.2 : 0)
            .layers(2)
            .epochs(2)
            .device(Device.CPU)
            .build();
    Model model;
    try (Dataset patches = Datasets.builder().patch(6).open(clean.toString())) {
      model = trainer.train(Teacher.builder().atoms(32).build(), patches);
    }
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    Restorer.Builder builder = Restorer.builder().model(model).clean(clean);
    if (drops) {
      BufferedImage mask = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_BYTE_GRAY);
      IntStream.range(0, WIDTH * HEIGHT)
          .filter(i -> i % 5 > 0)
          .forEach(i -> mask.setRGB(i % WIDTH, i / WIDTH, -1));
      builder.mask(save("mask.png", mask));
    }
    Restorer restorer = builder.listener(listener).build();
    for (int noise : new int[] {20, 40}) {
      write("noisy/a.png", 1, noise);
      write("noisy/more/b.png", 3, noise);
      assertThat(restorer.restore(folder.resolve("noisy"), folder.resolve("out")))
          .hasSize(2)
          .allMatch(result -> result.psnr().orElseThrow() > 20 * Math.log10(255.0 / noise) + 2);
      assertThat(warnings.stream().anyMatch(w -> w.contains("`noise=20`"))).isEqualTo(noise == 40);
    }
    assertThat(folder.resolve("out/more/b.png")).exists();
  }
}
