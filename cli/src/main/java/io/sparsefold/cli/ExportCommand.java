package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.training.Exporter;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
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
      completionCandidates = Formats.class,
      description =
          "One of: ${COMPLETION-CANDIDATES}. A slim model is a .sfm file without training rows.")
  String format;

  private enum Format {
    SLIM,
    ONNX,
    ONNX_DECODER,
    DL4J
  }

  /** The names of the formats, for help and completion. */
  static final class Formats implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(Format.values()).map(Arguments::word).iterator();
    }
  }

  @Override
  Result execute(Listener listener) {
    Format chosen = Arguments.constant("--format", format, Format.class);
    OutputFiles.check(List.of(model), output);
    Model loaded = Model.load(model);
    long bytes = Arguments.about(model, List.of(output), () -> write(loaded, chosen, listener));
    return new Result().put("output", output).put("format", format).put("bytes", bytes);
  }

  private long write(Model loaded, Format chosen, Listener listener) {
    Consumer<Path> writer =
        switch (chosen) {
          case SLIM -> loaded.slim()::save;
          case ONNX -> Exporter.of(loaded, listener)::writeOnnx;
          case ONNX_DECODER -> file -> Exporter.writeOnnxDecoder(loaded, file);
          case DL4J -> Exporter.of(loaded, listener)::writeDl4j;
        };
    writer.accept(output);
    return output.toFile().length();
  }
}
