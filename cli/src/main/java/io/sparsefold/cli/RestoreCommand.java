package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.images.Restored;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Restorer;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import picocli.CommandLine.Command;

/** {@code sparsefold restore}. */
@Command(name = "restore", description = "Remove the noise from images, and fill their holes.")
final class RestoreCommand extends Subcommand {
  private final Restorer.Builder restorer = Restorer.builder();

  private final Argument<Path> input =
      parameter("IMAGE", Path.class)
          .help("An image, a folder of them, or a .npy array of floats from 0 to 255.");
  private final Argument<Path> output =
      required("-o --output IMAGE", Path.class)
          .help("Where to write it: .png, .tif, .jpg, .npy and others; a folder for a folder.");

  RestoreCommand() {
    option("--model MODEL", Path.class, file -> restorer.model(Model.load(file)))
        .help("A model from train --patch --noise. Without one, atoms are learned from the image.");
    option("--noise X|auto", String.class, this::noise)
        .help(
            "The noise's standard deviation, in the image's own units (default: auto, or 0 if pixels are missing).");
    option("--mask IMAGE", Path.class, restorer::mask)
        .help("Black marks the missing pixels. A folder has one for each image.");
    option("--clean IMAGE", Path.class, restorer::clean)
        .help("The undamaged image, or a folder of them: print PSNR and SSIM.");
  }

  @Override
  Result execute(Listener listener) {
    long began = System.nanoTime();
    List<Restored> images =
        common.configure(restorer).listener(listener).build().restore(input.get(), output.get());

    long missing = images.stream().mapToLong(Restored::missing).sum();
    return new Result()
        .put("output", output.get())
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

  private void noise(String text) {
    if (text.equals("auto")) {
      restorer.estimateNoise();
    } else {
      restorer.noise(Arguments.number("--noise", text));
    }
  }
}
