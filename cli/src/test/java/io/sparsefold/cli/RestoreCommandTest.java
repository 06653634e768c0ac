package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From clean images to a model, and from a noisy image to a restored one. */
class RestoreCommandTest {
  @TempDir Path folder;

  private Path stripes(String name, double noise, int bits) throws IOException {
    BufferedImage image =
        new BufferedImage(
            32, 32, bits == 8 ? BufferedImage.TYPE_BYTE_GRAY : BufferedImage.TYPE_USHORT_GRAY);
    Random random = new Random(1);
    for (int y = 0; y < 32; y++) {
      for (int x = 0; x < 32; x++) {
        double level = 128 + 40 * Math.sin(0.6 * x + 0.3 * y) + noise * random.nextGaussian();
        image.getRaster().setSample(x, y, 0, Math.rint(level * (bits == 8 ? 1 : 257)));
      }
    }
    ImageIO.write(image, "png", folder.resolve(name).toFile());
    return folder.resolve(name);
  }

  private double train(Path images, Path model, String backend) {
    String options = "--patch 4 --noise 15 --atoms 12 --layers 2 --epochs 1 --augment 4 --backend ";
    Object[] arguments =
        Stream.concat(
                Stream.of("train", images, "-o", model), Stream.of((options + backend).split(" ")))
            .toArray();
    JsonObject encoder = Cli.json(arguments).getAsJsonObject("encoder");
    assertThat(encoder.get("noise").getAsDouble()).isEqualTo(15);
    return encoder.get("validation_error").getAsDouble();
  }

  @Test
  void bothBackendsTrainAModelThatRestoresAndExports() throws IOException {
    Path clean = stripes("clean.png", 0, 8);
    Path model = folder.resolve("model.sfm");
    double fused = train(clean, model, "fused");
    assertThat(train(clean, model, "nd4j")).isCloseTo(fused, within(0.01 * fused));
    Path output = folder.resolve("restored.png");
    JsonObject result =
        Cli.json(
            "restore",
            stripes("noisy.png", 15, 8),
            "-o",
            output,
            "--model",
            model,
            "--clean",
            clean);
    assertThat(result.get("psnr").getAsDouble())
        .isGreaterThan(result.get("input_psnr").getAsDouble() + 2);
    assertThat(ImageIO.read(output.toFile()).getType()).isEqualTo(BufferedImage.TYPE_BYTE_GRAY);
    Cli.ok("export", model, "--format", "onnx", "-o", folder.resolve("model.onnx"));
  }

  @Test
  void noiseIsInTheImagesOwnUnits() throws IOException {
    Path noisy = stripes("noisy.png", 15, 16);
    Path output = folder.resolve("restored.png");
    assertThat(Cli.ok("restore", noisy, "-o", output, "--noise", 15).err()).contains("65535");
    assertThat(Cli.ok("restore", noisy, "-o", output, "--noise", 15 * 257).err())
        .doesNotContain("65535");
    assertThat(Cli.refused("restore", noisy, "-o", output, "--noise", "much")).contains("or auto");
  }
}
