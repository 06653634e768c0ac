package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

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
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold encode}. */
@Command(
    name = "encode",
    description = "Turn rows into sparse codes, by the model's encoder or exactly.")
final class EncodeCommand extends Subcommand {
  // A smaller job is mostly the JVM's warm-up, so the text shows no rate for it.
  private static final double MIN_RATE_SECONDS = 5;
  private static final int MIN_RATE_ROWS = 10_000;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A .sfm file.")
  Path model;

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "DATA", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "CODES",
      description =
          "The file to write: .npy (dense), .npz (SciPy CSR), .parquet, .jsonl, .csv, .mat or .svm.")
  @Nullable Path output;

  @Option(
      names = "--exact",
      description = "Solve for the true codes, as a model without an encoder always does.")
  boolean exact;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      completionCandidates = TeachOptions.SolverNames.class,
      description = "Solve exactly with this solver: " + TeachOptions.SolverNames.EVERYDAY)
  @Nullable String solver;

  @Option(
      names = "--graph",
      paramLabel = "reference|batch",
      description =
          "Where exact codes find neighbours: in the training rows (default), or in DATA, which is then held whole.")
  @Nullable GraphMode graph;

  @Option(
      names = "--reconstruction",
      paramLabel = "FILE",
      description = "Write the rows that the codes stand for, in the input's own units.")
  @Nullable Path reconstruction;

  @Option(
      names = "--filled",
      paramLabel = "FILE",
      description =
          "With --missing mask, write the rows with all their columns, and only their gaps filled.")
  @Nullable Path filled;

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "Solve exactly, with this weight of the L1 term in place of the model's.")
  @Nullable Double lambda;

  @Option(
      names = "--nonzeros",
      paramLabel = "N",
      description = "Solve by omp, with at most N atoms a row.")
  @Nullable Integer nonzeros;

  @Option(
      names = "--tolerance",
      paramLabel = "X",
      description = "Solve by omp, until a preprocessed row's squared error is at most X.")
  @Nullable Double tolerance;

  @Option(
      names = "--scores",
      paramLabel = "FILE",
      description =
          "Write how unusual each row is, its percentile among held-out training rows, and the column most to blame.")
  @Nullable Path scores;

  @Option(
      names = "--guard",
      negatable = true,
      description =
          "Solve against the training rows where one of the encoder's codes fails its check, or check none (default: solve without those rows).")
  @Nullable Boolean guard;

  @Mixin IdOption ids;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    List<Path> outputs =
        Stream.of(output, reconstruction, filled, scores).filter(Objects::nonNull).toList();
    if (outputs.isEmpty()) {
      throw new InputException(
          "there is nothing to write: give --output (-o), --reconstruction or --scores");
    }
    Encoding.Builder encoding = Encoding.builder().exact(exact).threads(common.threads);
    set(guard, encoding::guard);
    set(output, encoding::codes);
    set(scores, encoding::scores);
    set(filled, encoding::filled);
    set(lambda, encoding::lambda);
    set(nonzeros, encoding::nonzeros);
    set(tolerance, encoding::tolerance);
    set(solver, encoding::solver);
    set(graph, encoding::graph);
    set(reconstruction, encoding::reconstruction);
    Encoding built = encoding.dropIds(ids.drop).build();
    OutputFiles.check(List.of(model), output, reconstruction, filled, scores);
    Model loaded;
    EncodingResult done;
    try (Dataset rows = input.open(data, listener)) {
      loaded = Model.load(model);
      VectorApi.suit(loaded, rows, exact || solver != null || !loaded.hasEncoder());
      List<Path> named = Stream.concat(rows.files().stream(), outputs.stream()).toList();
      done = Arguments.about(model, named, () -> built.run(loaded, rows, listener));
    }
    return new Result()
        .put("codes", output)
        .put("reconstruction", reconstruction)
        .put("scores", scores)
        .put("filled", filled)
        .put("rows", done.rows())
        .putIf(input.missing == Missing.MASK, "masked_rows", done.maskedRows())
        .putIf(input.missing == Missing.SKIP, "skipped_rows", done.skippedRows())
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
