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

/** {@code sparsefold predict}. */
@Command(
    name = "predict",
    description = "Give new rows or images a saved model's classes or clusters.")
final class PredictCommand extends Subcommand {
  private final Argument<Path> model =
      parameter("MODEL", Path.class)
          .help("A .sfm file from cluster or classify with --save-model.");
  private final Argument<String[]> data = dataFiles();
  private final Argument<Path> output =
      required("-o --output FILE", Path.class)
          .help("Where to write each row's prediction and its confidence, as .csv.");

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    Arguments.requireCsv(output.get());
    OutputFiles.check(List.of(model.get()), output.get());
    Model loaded = Model.load(model.get());
    Predictions predictions =
        Arguments.about(model.get(), List.of(), () -> Predictions.of(loaded, common.threads()));
    try (Dataset rows = input.open(listener, data.get())) {
      DoubleSummaryStatistics confidences = predictions.write(rows, output.get(), listener);
      return new Result()
          .put("predictions", output.get())
          .put("rows", confidences.getCount())
          .put("mean_confidence", confidences.getAverage());
    }
  }
}
