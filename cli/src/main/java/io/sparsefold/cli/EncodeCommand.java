package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.workflows.internal.EncodeJob;
import io.sparsefold.workflows.internal.EncoderChoice;
import java.nio.file.Path;
import java.util.List;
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
  Result execute(ExecutionContext context) {
    EncoderChoice.Wish wish = new EncoderChoice.Wish(exact, solver, graph);
    EncodeJob.Summary summary =
        new EncodeJob(model, input.data(data), wish, output, reconstruction).run(context);
    EncoderChoice choice = summary.choice();
    return new Result()
        .put("codes", output)
        .put("reconstruction", reconstruction)
        .put("rows", summary.rows())
        .put("atoms", choice.encoder().atoms())
        .put("exact", choice.exact())
        .put("solver", choice.exact() ? choice.name() : null)
        .put("encoder", choice.exact() ? null : choice.name())
        .put("graph", choice.graph())
        .put("nonzeros", summary.nonzeros())
        .put("empty_codes", summary.emptyCodes())
        .put("certificate", ModelResults.certificate(choice.certificate().getAsDouble()))
        .put("coding_seconds", summary.codingSeconds())
        .put("seconds", summary.seconds())
        .put("rows_per_second", summary.rows() / summary.seconds());
  }
}
