package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.workflows.internal.TeachJob;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold teach}. */
@Command(name = "teach", description = "Learn a dictionary and exact sparse codes.")
final class TeachCommand extends Subcommand {
  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      required = true,
      description = "The .sfm file to write.")
  Path output;

  @Option(
      names = "--codes",
      paramLabel = "FILE",
      description = "Also write every row's code, as .npy, .npz, .csv, .mat or .svm.")
  @Nullable Path codes;

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    TeachJob job =
        new TeachJob(
            teacher.data(input, data), teacher.builder(common), common.seed, output, codes);
    TeachJob.Summary summary = job.run(context, teacher.files());
    return new Result()
        .put("model", output)
        .put("codes", codes)
        .put("rows", summary.rows())
        .put("learned_from", summary.model().provenance().rows())
        .put("columns", summary.model().inputWidth())
        .putAll(ModelResults.problem(summary.model()))
        .put("objective", summary.objective())
        .put("certificate", ModelResults.certificate(summary.certificate()))
        .putAll(ModelResults.health(summary.health()))
        .put("seconds", summary.seconds());
  }
}
