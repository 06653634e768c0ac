package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.reproduce.Reproduction;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold reproduce}. */
@Command(name = "reproduce", description = "Rerun the papers' experiments, beside their figures.")
final class ReproduceCommand extends Subcommand {
  @Parameters(
      paramLabel = "TABLE",
      description = "Experiments, such as srsc-3, or papers, such as graphsc (default: all).")
  private List<String> names = List.of();

  @Option(names = "--data", paramLabel = "DIR", description = "The folder of the data sets.")
  private @Nullable Path data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "DIR",
      description = "The folder for each experiment's tables and curves.")
  private @Nullable Path output;

  @Option(names = "--quick", description = "Use samples and fewer settings, and end in minutes.")
  private boolean quick;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "Runs of each figure (default: 3, or 2 with --quick).")
  private @Nullable Integer seeds;

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "The most epochs of each network (default: 20, or 2 with --quick).")
  private @Nullable Integer epochs;

  @Option(names = "--list", description = "List the experiments, and run none.")
  private boolean list;

  @Override
  Result execute(Listener listener) {
    if (list) {
      return new Result()
          .put(
              "experiments",
              Reproduction.experiments().entrySet().stream()
                  .map(e -> new Result().put("name", e.getKey()).put("title", e.getValue()))
                  .toList());
    }
    if (data == null || output == null) {
      throw new InputException("reproduce needs --data DIR and -o DIR; --list names its tables");
    }
    Reproduction.Builder builder =
        Reproduction.builder(data).quick(quick).seed(common.seed).threads(common.threads);
    Optional.ofNullable(seeds).ifPresent(builder::seeds);
    Optional.ofNullable(epochs).ifPresent(builder::epochs);
    List<Reproduction.Outcome> outcomes = builder.build().run(names, output, listener);
    Result result =
        new Result()
            .put("experiments", outcomes.stream().map(ReproduceCommand::line).toList())
            .put("output", output);
    outcomes.stream()
        .filter(outcome -> !outcome.tables().isEmpty())
        .forEach(outcome -> result.text("# " + outcome.name()).text(outcome.tables()));
    return result;
  }

  private static Result line(Reproduction.Outcome outcome) {
    String status = outcome.missing().isEmpty() ? "done" : "partial";
    return new Result()
        .put("name", outcome.name())
        .put("status", outcome.figures().isEmpty() ? "skipped" : status)
        .put("seconds", outcome.seconds())
        .json("missing", outcome.missing())
        .json("figures", outcome.figures());
  }
}
