package io.sparsefold.cli;

import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where and how teach, train and tune save their model. */
final class ModelOutput extends OptionGroup {
  final Argument<Path> file =
      required("-o --output MODEL", Path.class).help("The .sfm file to write.");
  private final Argument<Boolean> keepRows =
      flag("--keep-rows")
          .help(
              "Put any training rows that the method needs inside the model, and not in MODEL.rows.");

  /** Refuses this or another output if it cannot be written, or would replace an input. */
  void check(List<Path> inputs, Stream<@Nullable Path> others) {
    OutputFiles.check(inputs, Stream.concat(Stream.of(file.get()), others).toArray(Path[]::new));
    OutputFiles.requireModelName(file.get());
  }

  void save(Model model) {
    file.ifGiven(keepRows.on() ? model::saveWithRows : model::save);
  }
}
