package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import java.util.function.BooleanSupplier;
import picocli.CommandLine.Mixin;

/** What every command shares: its common options, its progress, and the printing of its result. */
abstract class Subcommand {
  @Mixin final CommonOptions common = new CommonOptions();

  /** Does the job. Its listener writes to standard error; the result goes to standard output. */
  abstract Result execute(Listener listener);

  final void run(Terminal terminal, BooleanSupplier interrupted) {
    Result result;
    try (Progress progress = new Progress(terminal, common.quiet, interrupted)) {
      Arguments.require(
          common.threads >= 1 && common.threads <= 4096,
          "--threads",
          "from 1 to 4096",
          common.threads);
      result = execute(progress);
      result.json("warnings", progress.warnings().stream().map(Main.SPELLING).toList());
    }
    terminal.out().print(common.json ? JsonPrinter.print(result) : TextPrinter.print(result));
  }
}
