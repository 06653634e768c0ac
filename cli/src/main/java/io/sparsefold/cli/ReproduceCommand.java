package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.reproduce.Reproduction;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code sparsefold reproduce}. */
@Command(name = "reproduce", description = "Rerun the papers' experiments, beside their figures.")
final class ReproduceCommand extends Subcommand {
  private final Argument<String[]> names =
      parameter("[TABLE]", String[].class)
          .help("Experiments, such as srsc-3, or papers, such as graphsc (default: all).");
  private final Argument<Path> data =
      option("--data DIR", Path.class).help("The folder of the data sets.");
  private final Argument<Path> output =
      option("-o --output DIR", Path.class)
          .help("The folder for each experiment's tables and curves.");
  private final Argument<Boolean> quick =
      flag("--quick").help("Use samples and fewer settings, and end in minutes.");
  private final Argument<Integer> seeds =
      option("--seeds N", Integer.class)
          .help("Runs of each figure (default: 3, or 2 with --quick).");
  private final Argument<Integer> epochs =
      option("--epochs N", Integer.class)
          .help("The most epochs of each network (default: 20, or 2 with --quick).");
  private final Argument<Boolean> list = flag("--list").help("List the experiments, and run none.");

  @Override
  Result execute(Listener listener) {
    if (list.on()) {
      return new Result()
          .put(
              "experiments",
              Reproduction.experiments().entrySet().stream()
                  .map(e -> new Result().put("name", e.getKey()).put("title", e.getValue()))
                  .toList());
    }
    if (!data.given() || !output.given()) {
      throw new InputException("reproduce needs --data DIR and -o DIR; --list names its tables");
    }
    Reproduction.Builder builder =
        common.configure(Reproduction.builder(data.get())).quick(quick.on());
    seeds.ifGiven(builder::seeds);
    epochs.ifGiven(builder::epochs);
    List<Reproduction.Outcome> outcomes =
        builder.build().run(List.of(names.orElse(new String[0])), output.get(), listener);
    Result result =
        new Result()
            .put("experiments", outcomes.stream().map(ReproduceCommand::line).toList())
            .put("output", output.get());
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
