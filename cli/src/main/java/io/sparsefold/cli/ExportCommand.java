package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.training.Exporter;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold export}. */
@Command(name = "export", description = "Write a model for an application or another runtime.")
final class ExportCommand extends Subcommand {
  @Parameters(paramLabel = "MODEL", description = "A .sfm file.")
  Path model;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      required = true,
      description = "The file to write.")
  Path output;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      required = true,
      description = "slim (a .sfm file without training rows), onnx, onnx-decoder or dl4j.")
  Exporter.Format format;

  @Override
  Result execute(Listener listener) {
    OutputFiles.check(List.of(model), output);
    Model loaded = Model.load(model);
    return Arguments.about(
        model,
        List.of(output),
        () -> {
          Exporter.write(loaded, format, output, listener);
          return new Result()
              .put("output", output)
              .put("format", format)
              .put("bytes", output.toFile().length());
        });
  }
}
