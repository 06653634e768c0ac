package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.workflows.RaceResult;
import io.sparsefold.workflows.RaceResult.SolverTiming;
import io.sparsefold.workflows.RaceResult.TimedRun;
import io.sparsefold.workflows.SolverRace;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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
  Result execute(Listener listener) {
    SolverRace race =
        SolverRace.builder()
            .solvers(solvers)
            .graph(graph)
            .accuracy(accuracy)
            .timeLimit(timeLimit)
            .threads(common.threads)
            .build();
    Teacher.Builder builder = teacher.builder(common, listener);
    if (teacher.method == null) {
      builder.method(Method.GRAPHSC);
    }
    if (teacher.sample == null && teacher.graphFile == null) {
      builder.sample(SAMPLE);
    }
    RaceResult result;
    try (Dataset rows = input.open(data, listener)) {
      OutputFiles.check(teacher.inputs(rows.files()), report);
      result = race.run(builder.build().fit(rows, listener), listener);
    }
    Arguments.set(report, result::writeReport);
    return new Result()
        .put("rows", result.rows())
        .putAll(ModelResults.problem(result.model()))
        .put("objective", result.objective())
        .put("accuracy", accuracy)
        .put("threads", result.threads())
        .put("report", report)
        .put("solvers", result.timings().stream().map(timing -> line(result, timing)).toList())
        .json("winner", result.winner().map(SolverTiming::solver))
        .text(result.verdict());
  }

  private static Result line(RaceResult result, SolverTiming timing) {
    return new Result()
        .put("solver", timing.solver())
        .put("seconds", Optional.ofNullable(timing.finish()).map(TimedRun::seconds))
        .put("relative_time", result.ratio(timing))
        .put("suboptimality", timing.best().map(TimedRun::suboptimality))
        .put("certificate", timing.best().map(TimedRun::certificate).map(ModelResults::certificate))
        .put("note", timing.note().isEmpty() ? null : Main.SPELLING.apply(timing.note()))
        .json("runs", timing.runs());
  }
}
