package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.function.BooleanSupplier;
import picocli.CommandLine.Mixin;

/** What every command shares: its common options, its progress, and the printing of its result. */
abstract class Subcommand {
  @Mixin final CommonOptions common = new CommonOptions();

  /** Does the job. Its listener writes to standard error; the result goes to standard output. */
  abstract Result execute(ExecutionContext context);

  final void run(Terminal terminal, BooleanSupplier interrupted, OptionSpelling spelling) {
    Result result;
    try (Progress progress = new Progress(terminal, common.quiet, interrupted, spelling)) {
      result = execute(new ExecutionContext(common.threads, progress));
      result.json("warnings", progress.warnings());
    }
    String printed = common.json ? JsonPrinter.print(result) : TextPrinter.print(result);
    terminal.out().print(spelling.apply(printed));
  }
}
