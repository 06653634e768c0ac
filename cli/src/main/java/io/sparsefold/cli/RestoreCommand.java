package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.images.Restored;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Restorer;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold restore}. */
@Command(name = "restore", description = "Remove the noise from images, and fill their holes.")
final class RestoreCommand extends Subcommand {
  @Parameters(
      paramLabel = "IMAGE",
      description = "An image, a folder of them, or a .npy array of floats from 0 to 255.")
  Path input;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "IMAGE",
      required = true,
      description = "Where to write it: .png, .tif, .jpg, .npy and others; a folder for a folder.")
  Path output;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "A model from train --patch --noise. Without one, atoms are learned from the image.")
  @Nullable Path model;

  @Option(
      names = "--noise",
      paramLabel = "X|auto",
      description =
          "The noise's standard deviation, in the image's own units (default: auto, or 0 if pixels are missing).")
  @Nullable String noise;

  @Option(
      names = "--mask",
      paramLabel = "IMAGE",
      description = "Black marks the missing pixels. A folder has one for each image.")
  @Nullable Path mask;

  @Option(
      names = "--clean",
      paramLabel = "IMAGE",
      description = "The undamaged image, or a folder of them: print PSNR and SSIM.")
  @Nullable Path clean;

  @Override
  Result execute(Listener listener) {
    long began = System.nanoTime();
    Restorer.Builder restorer = Restorer.builder().seed(common.seed).threads(common.threads);
    if ("auto".equals(noise)) {
      restorer.estimateNoise();
    } else if (noise != null) {
      restorer.noise(number(noise));
    }
    Arguments.set(model, file -> restorer.model(Model.load(file)));
    Arguments.set(mask, restorer::mask);
    Arguments.set(clean, restorer::clean);
    List<Restored> images = restorer.build().restore(input, output, listener);
    long missing = images.stream().mapToLong(Restored::missing).sum();
    return new Result()
        .put("output", output)
        .put("images", images.size())
        .put("noise", mean(images, image -> OptionalDouble.of(image.noise())))
        .putIf(missing > 0, "missing", missing)
        .put("input_psnr", mean(images, Restored::inputPsnr))
        .put("psnr", mean(images, Restored::psnr))
        .put("ssim", mean(images, Restored::ssim))
        .json("files", images)
        .put("seconds", (System.nanoTime() - began) / 1e9);
  }

  /** The mean over the images that have the figure. */
  private static OptionalDouble mean(
      List<Restored> images, Function<Restored, OptionalDouble> figure) {
    return images.stream().flatMapToDouble(image -> figure.apply(image).stream()).average();
  }

  private static double number(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw new InputException("--noise must be a number or auto, but was " + text, e);
    }
  }
}
