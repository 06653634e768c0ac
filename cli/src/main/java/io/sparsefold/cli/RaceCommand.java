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
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold race}. */
@Command(
    name = "race",
    description = {
      "Time the solvers to the same accuracy on one problem.",
      "Here --method is graphsc and --sample is " + RaceCommand.SAMPLE + ", unless they are given."
    })
final class RaceCommand extends Subcommand {
  static final int SAMPLE = 3000;

  private static final double ACCURACY = 1e-4;

  private final SolverRace.Builder racing = SolverRace.builder();

  private final Argument<String[]> data = dataFiles();
  private final Argument<Path> report =
      option("--report FILE", Path.class)
          .help("Write an HTML page that plots suboptimality against time.");
  private final Argument<Double> accuracy =
      option("--accuracy X", Double.class)
          .help("How near to the best objective to get, relative to it (default: 1e-4).");

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  RaceCommand() {
    list("--solvers NAMES", racing::solvers)
        .help("The solvers to race, with commas between (default: all of the method's).");
    option("--graph batch|reference", GraphMode.class, racing::graph)
        .help("Couple the rows (default), or tie each to its neighbours' fixed codes.");
    option("--time-limit SECONDS", Double.class, racing::timeLimit)
        .help("The longest that one run of a solver may take (default: 10).");
  }

  @Override
  Result execute(Listener listener) {
    SolverRace race = racing.accuracy(accuracy.orElse(ACCURACY)).threads(common.threads()).build();
    Teacher.Builder builder =
        teacher.builder(common, listener).method(teacher.method.orElse(Method.GRAPHSC));
    if (!teacher.sample.given() && !teacher.graphFile.given()) {
      builder.sample(SAMPLE);
    }
    RaceResult result;
    try (Dataset rows = input.open(listener, data.get())) {
      OutputFiles.check(teacher.inputs(rows.files()), report.orNull());
      result = race.run(builder.build().fit(rows, listener), listener);
    }
    report.ifGiven(result::writeReport);
    return new Result()
        .put("rows", result.rows())
        .putAll(ModelResults.problem(result.model()))
        .put("objective", result.objective())
        .put("accuracy", accuracy.orElse(ACCURACY))
        .put("threads", result.threads())
        .put("report", report.orNull())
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
