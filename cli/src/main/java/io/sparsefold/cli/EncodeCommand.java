package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Encoding;
import io.sparsefold.workflows.EncodingResult;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold encode}. */
@Command(
    name = "encode",
    description = "Turn rows into sparse codes, by the model's encoder or exactly.")
final class EncodeCommand extends Subcommand {
  // A smaller job is mostly the JVM's warm-up, so the text shows no rate for it.
  private static final double MIN_RATE_SECONDS = 5;
  private static final int MIN_RATE_ROWS = 10_000;

  private final Encoding.Builder encoding = Encoding.builder();

  private final Argument<Path> model = modelFile();
  private final Argument<String[]> data = dataFiles();
  private final Argument<Path> output =
      option("-o --output CODES", Path.class, encoding::codes)
          .help(
              "The file to write: .npy (dense), .npz (SciPy CSR), .parquet, .jsonl, .csv, .mat or .svm.");
  private final Argument<Path> reconstruction =
      option("--reconstruction FILE", Path.class, encoding::reconstruction)
          .help("Write the rows that the codes stand for, in the input's own units.");
  private final Argument<Path> filled =
      option("--filled FILE", Path.class, encoding::filled)
          .help(
              "With --missing mask, write the rows with all their columns, and only their gaps filled.");
  private final Argument<Path> scores =
      option("--scores FILE", Path.class, encoding::scores)
          .help(
              "Write how unusual each row is, its percentile among held-out training rows, and the column most to blame.");
  private final Argument<Boolean> exact =
      flag("--exact", encoding::exact)
          .help("Solve for the true codes, as a model without an encoder always does.");
  private final Argument<String> solver =
      TeachOptions.solver(this, encoding::solver, "Solve exactly with this solver");
  private final Argument<Boolean> dropIds = dropIds();

  @Mixin InputOptions input;

  EncodeCommand() {
    option("--graph reference|batch", GraphMode.class, encoding::graph)
        .help(
            "Where exact codes find neighbours: in the training rows (default), or in DATA, which is then held whole.");
    option("--lambda X", Double.class, encoding::lambda)
        .help("Solve exactly, with this weight of the L1 term in place of the model's.");
    option("--nonzeros N", Integer.class, encoding::nonzeros)
        .help("Solve by omp, with at most N atoms a row.");
    option("--tolerance X", Double.class, encoding::tolerance)
        .help("Solve by omp, until a preprocessed row's squared error is at most X.");
    flag("--[no-]guard", encoding::guard)
        .help(
            "Solve against the training rows where one of the encoder's codes fails its check, or check none (default: solve without those rows).");
  }

  @Override
  Result execute(Listener listener) {
    List<Path> outputs =
        Stream.of(output, reconstruction, filled, scores)
            .filter(Argument::given)
            .map(Argument::get)
            .toList();
    if (outputs.isEmpty()) {
      throw new InputException(
          "there is nothing to write: give --output (-o), --reconstruction or --scores");
    }
    Encoding built =
        encoding.listener(listener).dropIds(dropIds.on()).threads(common.threads()).build();
    OutputFiles.check(List.of(model.get()), outputs.toArray(Path[]::new));
    Model loaded;
    EncodingResult done;
    try (Dataset rows = input.open(listener, data.get())) {
      loaded = Model.load(model.get());
      VectorApi.suit(loaded, rows, exact.on() || solver.given() || !loaded.hasEncoder());
      List<Path> named = Stream.concat(rows.files().stream(), outputs.stream()).toList();
      done = Arguments.about(model.get(), named, () -> built.run(loaded, rows));
    }
    return new Result()
        .put("codes", output.orNull())
        .put("reconstruction", reconstruction.orNull())
        .put("scores", scores.orNull())
        .put("filled", filled.orNull())
        .put("rows", done.rows())
        .putIf(input.missing.orNull() == Missing.MASK, "masked_rows", done.maskedRows())
        .putIf(input.missing.orNull() == Missing.SKIP, "skipped_rows", done.skippedRows())
        .put("solved_exactly", done.exact() ? null : done.fallbacks())
        .put("atoms", loaded.atoms())
        .put("exact", done.exact())
        .put("solver", done.exact() ? done.coder() : null)
        .put("encoder", done.exact() ? null : done.coder())
        .put("graph", done.graph())
        .put("nonzeros", done.nonzeros())
        .put("empty_codes", done.emptyCodes())
        .put("certificate", ModelResults.certificate(done.certificate()))
        .put("coding_seconds", done.codingSeconds())
        .put("seconds", done.seconds())
        .putIf(
            done.seconds() >= MIN_RATE_SECONDS && done.rows() >= MIN_RATE_ROWS,
            "rows_per_second",
            done.rows() / done.seconds());
  }
}
