package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Predictions;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold predict}. */
@Command(
    name = "predict",
    description = "Give new rows or images a saved model's classes or clusters.")
final class PredictCommand extends Subcommand {
  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A .sfm file from cluster or classify with --save-model.")
  Path model;

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "DATA", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      required = true,
      description = "Where to write each row's prediction and its confidence, as .csv.")
  Path output;

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    Arguments.require(output.toString().matches("(?is).*\\.csv"), "-o", "a .csv file", output);
    OutputFiles.check(List.of(model), output);
    Model loaded = Model.load(model);
    Predictions predictions =
        Arguments.about(model, List.of(), () -> Predictions.of(loaded, common.threads));
    try (Dataset rows = input.open(data, listener)) {
      DoubleSummaryStatistics confidences = predictions.write(rows, output, listener);
      return new Result()
          .put("predictions", output)
          .put("rows", confidences.getCount())
          .put("mean_confidence", confidences.getAverage());
    }
  }
}
