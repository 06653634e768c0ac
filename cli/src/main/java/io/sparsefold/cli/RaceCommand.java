package io.sparsefold.cli;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.workflows.internal.race.BenchmarkResult;
import io.sparsefold.workflows.internal.race.RaceJob;
import io.sparsefold.workflows.internal.race.SolverTiming;
import io.sparsefold.workflows.internal.race.TimedRun;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold race}. */
@Command(
    name = "race",
    description = {
      "Time the solvers to the same accuracy on one problem.",
      "Here --method is graphsc and --sample is " + RaceCommand.SAMPLE + ", unless they are given."
    })
final class RaceCommand extends Subcommand {
  static final int SAMPLE = 3000;

  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = "--solvers",
      paramLabel = "NAMES",
      split = ",",
      hideParamSyntax = true,
      description = "The solvers to race, with commas between (default: all of the method's).")
  String[] solvers = {};

  @Option(
      names = "--graph",
      paramLabel = "batch|reference",
      description = "Couple the rows (default), or tie each to its neighbours' fixed codes.")
  GraphMode graph = GraphMode.BATCH;

  @Option(
      names = "--accuracy",
      paramLabel = "X",
      description = "How near to the best objective to get, relative to it (default: 1e-4).")
  double accuracy = 1e-4;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "The longest that one run of a solver may take (default: 10).")
  double timeLimit = 10;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write an HTML page that plots suboptimality against time.")
  @Nullable Path report;

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    RaceJob.Rules rules = new RaceJob.Rules(List.of(solvers), graph, accuracy, timeLimit);
    Teacher.Builder builder = teacher.builder(common);
    Matrix weights = teacher.graphFile == null ? null : RowSource.matrix(teacher.graphFile);
    if (teacher.method == null) {
      builder.method(Method.GRAPHSC);
    }
    if (teacher.sample == null && weights == null) {
      builder.sample(SAMPLE);
    }
    BenchmarkResult outcome =
        new RaceJob(teacher.data(input, data), builder, weights, common.seed, rules, report)
            .run(context, teacher.files());
    return new Result()
        .put("rows", outcome.rows())
        .putAll(ModelResults.problem(outcome.model()))
        .put("objective", outcome.objective())
        .put("accuracy", accuracy)
        .put("threads", context.threads())
        .put("report", report)
        .put("solvers", outcome.standings().stream().map(one -> line(outcome, one)).toList())
        .json("winner", outcome.winner().map(SolverTiming::solver))
        .text(outcome.verdict());
  }

  private static Result line(BenchmarkResult outcome, SolverTiming standing) {
    return new Result()
        .put("solver", standing.solver())
        .put("seconds", standing.finish().map(TimedRun::seconds))
        .put("relative_time", outcome.ratio(standing))
        .put("suboptimality", standing.best().map(TimedRun::suboptimality))
        .put(
            "certificate",
            standing.best().map(TimedRun::certificate).map(ModelResults::certificate))
        .put("note", standing.note().isEmpty() ? null : standing.note())
        .json("runs", standing.laps());
  }
}
