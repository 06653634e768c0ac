package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.workflows.internal.TrainJob;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold train}. */
@Command(name = "train", description = "Train a fast encoder to predict a teacher's codes.")
final class TrainCommand extends Subcommand {
  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      required = true,
      description = "The .sfm file to write.")
  Path output;

  @Mixin TrainOptions trainer;
  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    TrainJob job =
        new TrainJob(
            teacher.data(input, data),
            trainer.teacherFile,
            teacher.builder(common),
            trainer.builder(common, teacher),
            trainer.resume,
            common.seed,
            output);
    TrainJob.Summary summary = job.run(context, teacher.files());
    return new Result()
        .put("model", output)
        .put("rows", summary.rows())
        .put("columns", summary.model().inputWidth())
        .putAll(ModelResults.problem(summary.model()))
        .put("encoder", ModelResults.encoder(summary.model()))
        .put("seconds", summary.seconds());
  }
}
