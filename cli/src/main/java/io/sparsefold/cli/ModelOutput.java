package io.sparsefold.cli;

import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where and how teach, train and tune save their model. */
final class ModelOutput {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      required = true,
      description = "The .sfm file to write.")
  Path file;

  @Option(
      names = "--keep-rows",
      description =
          "Put any training rows that the method needs inside the model, and not in MODEL.rows.")
  boolean keepRows;

  /** Refuses this or another output if it cannot be written, or would replace an input. */
  void check(List<Path> inputs, Stream<@Nullable Path> others) {
    OutputFiles.check(inputs, Stream.concat(Stream.of(file), others).toArray(Path[]::new));
    OutputFiles.requireModelName(file);
  }

  void save(Model model) {
    if (keepRows) {
      model.saveWithRows(file);
    } else {
      model.save(file);
    }
  }
}
