package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

/** {@code sparsefold completion}. */
@Command(
    name = "completion",
    description = "Print a completion script for bash and zsh.",
    footer = "%nUse it with: source <(sparsefold completion)")
final class CompletionCommand extends Subcommand {
  @ParentCommand Main main;

  @Override
  Result execute(Listener listener) {
    String script = AutoComplete.bash("sparsefold", main.parser());
    return new Result().text(script).json("script", script);
  }
}
