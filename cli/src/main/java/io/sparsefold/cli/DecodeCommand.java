package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Decoding;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold decode}. */
@Command(name = "decode", description = "Turn sparse codes back into rows.")
final class DecodeCommand extends Subcommand {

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
      description = "The file to write: .npy, .npz, .csv, .mat, .svm, .parquet or .jsonl.")
  Path output;

  @Option(
      names = "--unit-length",
      description =
          "Write rows of length 1, and of mean 0 if the model centres rows. Their own need codes in .npz, .parquet, .jsonl or .mat.")
  boolean unitLength;

  @Mixin IdOption ids;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    OutputFiles.check(List.of(model), output);
    Datasets.requireWritable(output);

    try (Dataset read = input.open(codes, withoutNotices(listener))) {
      OutputFiles.check(read.files(), output);
      Model loaded = Model.load(model);
      Dataset rows =
          unitLength
              ? Decoding.unitLength(loaded, read, listener)
              : Decoding.rows(loaded, read, listener);
      Datasets.write(rows, output, ids.drop, listener);
      return new Result()
          .put("output", output)
          .put("rows", rows.knownRows().orElse(0))
          .put("columns", rows.columns());
    }
  }

  /**
   * Reading sets the ids and lengths aside, but decoding uses them, so that is not worth telling.
   */
  private static Listener withoutNotices(Listener listener) {
    return new Listener() {
      @Override
      public void warning(String message) {
        listener.warning(message);
      }
    };
  }
}
