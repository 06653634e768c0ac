package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.eval.internal.metrics.CoderMetrics;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.eval.internal.report.ReportSummary;
import io.sparsefold.models.GraphMode;
import io.sparsefold.workflows.internal.EvalJob;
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
  String sample = Integer.toString(EvalJob.SAMPLE);

  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    int rows = TeachOptions.sampleSize(sample);
    EvalJob job = new EvalJob(model, input.data(data), graph, rows, common.seed, report);
    return result(job.run(context)).put("report", report);
  }

  /** An evaluation as it is printed. */
  static Result result(ModelEvaluation evaluation) {
    ReportSummary verdict = ReportSummary.of(evaluation);
    CoderMetrics subject = evaluation.contest().standing(evaluation.contest().subject());
    boolean learned = evaluation.model().hasEncoder();
    return new Result()
        .text(verdict.headline() + "\n" + String.join("\n", verdict.reasons()))
        .json("verdict", verdict)
        .put("rows", evaluation.raw().rows())
        .putIf(evaluation.trainingRows() > 0, "training_rows", evaluation.trainingRows())
        .put("threads", evaluation.threads())
        .put("graph", evaluation.graph())
        .put("error", learned ? subject.error() : null)
        .put("relative_error", learned ? subject.relativeError() : null)
        .putAll(ModelResults.health(evaluation.health()))
        .put("coders", evaluation.contest().standings())
        .putIf(!evaluation.clustering().isEmpty(), "clustering", evaluation.clustering());
  }
}
