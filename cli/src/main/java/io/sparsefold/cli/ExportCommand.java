package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.training.Exporter;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code sparsefold export}. */
@Command(name = "export", description = "Write a model for an application or another runtime.")
final class ExportCommand extends Subcommand {
  private final Argument<Path> model = modelFile();
  private final Argument<Path> output =
      required("-o --output FILE", Path.class).help("The file to write.");
  private final Argument<Exporter.Format> format =
      required("--format NAME", Exporter.Format.class)
          .help("slim (a .sfm file without training rows), onnx, onnx-decoder or dl4j.");

  @Override
  Result execute(Listener listener) {
    OutputFiles.check(List.of(model.get()), output.get());
    Model loaded = Model.load(model.get());
    return Arguments.about(
        model.get(),
        List.of(output.get()),
        () -> {
          Exporter.write(loaded, format.get(), output.get(), listener);
          return new Result()
              .put("output", output.get())
              .put("format", format.get())
              .put("bytes", output.get().toFile().length());
        });
  }
}
