package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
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
  @Parameters(index = "0", paramLabel = "MODEL", description = "A .sfm file.")
  Path model;

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "DATA", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "CODES",
      required = true,
      description = "The file to write: .npy (dense), .npz (SciPy CSR), .csv, .mat or .svm.")
  Path output;

  @Option(
      names = "--exact",
      description = "Solve for the true codes, as a model without an encoder always does.")
  boolean exact;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      completionCandidates = TeachOptions.SolverNames.class,
      description = "Solve exactly with this solver: ${COMPLETION-CANDIDATES}.")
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
      description = "Also write the rows that the codes stand for, in the input's own units.")
  @Nullable Path reconstruction;

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    Encoding.Builder encoding =
        Encoding.builder().exact(exact).codes(output).threads(common.threads);
    set(solver, encoding::solver);
    set(graph, encoding::graph);
    set(reconstruction, encoding::reconstruction);
    Encoding built = encoding.build();
    OutputFiles.check(List.of(model), output, reconstruction);
    Model loaded = Model.load(model);
    EncodingResult done;
    try (Dataset rows = input.open(data, listener)) {
      List<Path> named =
          Stream.concat(
                  rows.files().stream(), Stream.of(output, reconstruction).filter(Objects::nonNull))
              .toList();
      done = Arguments.about(model, named, () -> built.run(loaded, rows, listener));
    }
    return new Result()
        .put("codes", output)
        .put("reconstruction", reconstruction)
        .put("rows", done.rows())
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
        .put("rows_per_second", done.rows() / done.seconds());
  }
}
