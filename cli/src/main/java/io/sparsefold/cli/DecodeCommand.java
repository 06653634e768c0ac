package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Decoding;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold decode}. */
@Command(name = "decode", description = "Turn sparse codes back into rows.")
final class DecodeCommand extends Subcommand {
  private static final Pattern ID_HEADER = Pattern.compile("(?:\"(.+)\"|([^,]+)),atom_1\\b");

  @Parameters(index = "0", paramLabel = "MODEL", description = "A .sfm file.")
  Path model;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "CODES",
      description = "Codes of that model, as encode writes them.")
  List<String> codes;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "ROWS",
      required = true,
      description = "The file to write: .npy, .npz, .csv, .mat or .svm.")
  Path output;

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    OutputFiles.check(List.of(model), output);
    Datasets.requireWritable(output);

    Datasets.Builder reader = input.reader(listener);
    if (input.idColumn == null && input.ids == null) {
      idColumn(codes.get(0)).ifPresent(reader::idColumn);
    }
    try (Dataset read = reader.open(codes.toArray(String[]::new))) {
      OutputFiles.check(read.files(), output);
      Dataset rows = Decoding.rows(Model.load(model), read, listener);
      Datasets.write(rows, output, listener);
      return new Result()
          .put("output", output)
          .put("rows", rows.knownRows().orElse(0))
          .put("columns", rows.columns());
    }
  }

  /** The name of the ids in a CSV file as encode writes one: a single column before atom_1. */
  private static Optional<String> idColumn(String file) {
    if (!file.toLowerCase(Locale.ROOT).endsWith(".csv") || !new File(file).isFile()) {
      return Optional.empty();
    }
    try (Stream<String> lines = Files.lines(Path.of(file))) {
      return lines
          .findFirst()
          .map(ID_HEADER::matcher)
          .filter(Matcher::lookingAt)
          .map(
              found ->
                  found.group(1) != null ? found.group(1).replace("\"\"", "\"") : found.group(2));
    } catch (IOException | UncheckedIOException e) {
      return Optional.empty(); // It is for the data readers to judge.
    }
  }
}
