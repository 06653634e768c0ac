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
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold eval}. */
@Command(
    name = "eval",
    description = "Judge a model's encoder against the solvers: error, speed and clustering.")
final class EvalCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "MODEL", description = "A .sfm file.")
  Path model;

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "DATA", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write one page with a verdict, charts and pictures. It opens offline.")
  @Nullable Path report;

  @Option(
      names = "--graph",
      paramLabel = "reference|batch",
      description = "Where the true codes find neighbours (default: as the encoder was trained).")
  @Nullable GraphMode graph;

  @Option(
      names = "--sample",
      paramLabel = "N|all",
      description = "The most rows to judge (default: ${DEFAULT-VALUE}).")
  String sample = Integer.toString(Evaluator.DEFAULT_SAMPLE);

  @Option(
      names = "--with-training-rows",
      description = "Also judge rows that the model learned from.")
  boolean withTrainingRows;

  @Option(
      names = "--true-codes",
      paramLabel = "CODES",
      description =
          "Judge against these codes of DATA, beside the lasso, omp and a linear map at their best.")
  @Nullable String trueCodes;

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    Evaluator.Builder builder =
        Evaluator.builder()
            .sample(Arguments.sampleSize(sample))
            .curves(report != null)
            .withTrainingRows(withTrainingRows)
            .listener(listener)
            .seed(common.seed)
            .threads(common.threads);
    Arguments.set(graph, builder::graph);
    Evaluator evaluator = builder.build();
    OutputFiles.check(List.of(model), report);
    try (Dataset rows = input.open(data, listener)) {
      Model loaded = Model.load(model);
      OutputFiles.check(rows.files(), report);
      if (trueCodes != null) {
        try (Dataset codes = input.openCodes(trueCodes, listener)) {
          OutputFiles.check(codes.files(), report);
          RecoveryEvaluation recovery = evaluator.evaluate(loaded, rows, codes);
          Arguments.set(
              report, file -> recovery.writeReport(file, String.valueOf(model.getFileName())));
          return new Result()
              .text(recovery.verdict().headline())
              .json("verdict", recovery.verdict())
              .put("rows", recovery.rows())
              .put("error_db", recovery.encoder().errorDb())
              .put("coders", recovery.coders())
              .put("report", report);
        }
      }
      Evaluation evaluation =
          Arguments.about(model, rows.files(), () -> evaluator.evaluate(loaded, rows, listener));
      Arguments.set(
          report, file -> evaluation.writeReport(file, String.valueOf(model.getFileName())));
      return result(evaluation, common.threads).put("report", report);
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
