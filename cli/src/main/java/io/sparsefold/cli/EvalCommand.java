package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.eval.CoderMetrics;
import io.sparsefold.eval.Evaluation;
import io.sparsefold.eval.Evaluator;
import io.sparsefold.eval.RecoveryEvaluation;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold eval}. */
@Command(
    name = "eval",
    description = "Judge a model's encoder against the solvers: error, speed and clustering.")
final class EvalCommand extends Subcommand {
  private final Argument<Path> model = modelFile();
  private final Argument<String[]> data = dataFiles();
  private final Argument<Path> report =
      option("--report FILE.html", Path.class)
          .help("Also write one page with a verdict, charts and pictures. It opens offline.");
  private final Argument<GraphMode> graph =
      option("--graph reference|batch", GraphMode.class)
          .help("Where the true codes find neighbours (default: as the encoder was trained).");
  private final Argument<String> sample =
      option("--sample N|all", String.class)
          .help("The most rows to judge (default: " + Evaluator.DEFAULT_SAMPLE + ").");
  private final Argument<Boolean> withTrainingRows =
      flag("--with-training-rows").help("Also judge rows that the model learned from.");
  private final Argument<String> trueCodes =
      option("--true-codes CODES", String.class)
          .help(
              "Judge against these codes of DATA, beside the lasso, omp and a linear map at their best.");

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    Evaluator.Builder builder =
        common.configure(Evaluator.builder()).listener(listener).curves(report.given());
    sample.ifGiven(text -> builder.sample(Arguments.sampleSize(text)));
    withTrainingRows.ifGiven(builder::withTrainingRows);
    graph.ifGiven(builder::graph);
    Evaluator evaluator = builder.build();
    OutputFiles.check(List.of(model.get()), report.orNull());
    try (Dataset rows = input.open(listener, data.get())) {
      Model loaded = Model.load(model.get());
      OutputFiles.check(rows.files(), report.orNull());
      if (trueCodes.given()) {
        try (Dataset codes = input.openCodes(trueCodes.get(), listener)) {
          OutputFiles.check(codes.files(), report.orNull());
          RecoveryEvaluation recovery = evaluator.evaluate(loaded, rows, codes);
          report.ifGiven(
              file -> recovery.writeReport(file, String.valueOf(model.get().getFileName())));
          return new Result()
              .text(recovery.verdict().headline())
              .json("verdict", recovery.verdict())
              .put("rows", recovery.rows())
              .put("error_db", recovery.encoder().errorDb())
              .put("coders", recovery.coders())
              .put("report", report.orNull());
        }
      }
      Evaluation evaluation =
          Arguments.about(model.get(), rows.files(), () -> evaluator.evaluate(loaded, rows));
      report.ifGiven(
          file -> evaluation.writeReport(file, String.valueOf(model.get().getFileName())));
      return result(evaluation, common.threads()).put("report", report.orNull());
    }
  }

  /** An evaluation as it is printed. */
  static Result result(Evaluation evaluation, int threads) {
    return new Result()
        .text(verdict(evaluation))
        .json("verdict", evaluation.verdict())
        .put("rows", evaluation.rows())
        .putIf(evaluation.trainingRows() > 0, "training_rows", evaluation.trainingRows())
        .put("threads", threads)
        .put("graph", evaluation.graph())
        .put("error", evaluation.encoder().map(CoderMetrics::error))
        .put("relative_error", evaluation.encoder().map(CoderMetrics::relativeError))
        .putAll(Result.of(evaluation.statistics()))
        .put("dead_atom_share", evaluation.deadAtomShare())
        .put("neighbor_recall", evaluation.neighborRecall())
        .json("atoms", evaluation.atoms())
        .put("coders", evaluation.coders())
        .putIf(!evaluation.clustering().isEmpty(), "clustering", evaluation.clustering());
  }

  /** The verdict and its reasons, one to a line. */
  static String verdict(Evaluation evaluation) {
    Evaluation.Verdict verdict = evaluation.verdict();
    return verdict.headline() + "\n" + String.join("\n", verdict.reasons());
  }
}
