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

/** {@code sparsefold decode}. */
@Command(name = "decode", description = "Turn sparse codes back into rows.")
final class DecodeCommand extends Subcommand {
  private final Argument<Path> model = modelFile();
  private final Argument<String[]> codes =
      parameter("CODES", String[].class).help("Codes of that model, as encode writes them.");
  private final Argument<Path> output =
      required("-o --output ROWS", Path.class)
          .help("The file to write: .npy, .npz, .csv, .mat, .svm, .parquet or .jsonl.");
  private final Argument<Boolean> unitLength =
      flag("--unit-length")
          .help(
              "Write rows of length 1, and of mean 0 if the model centres rows. Their own need codes in .npz, .parquet, .jsonl or .mat.");
  private final Argument<Boolean> dropIds = dropIds();

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    OutputFiles.check(List.of(model.get()), output.get());
    Datasets.requireWritable(output.get());

    try (Dataset read = input.open(withoutNotices(listener), codes.get())) {
      OutputFiles.check(read.files(), output.get());
      Model loaded = Model.load(model.get());
      Dataset rows =
          unitLength.on()
              ? Decoding.unitLength(loaded, read, listener)
              : Decoding.rows(loaded, read, listener);
      Datasets.write(rows, output.get(), dropIds.on(), listener);
      return new Result()
          .put("output", output.get())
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
