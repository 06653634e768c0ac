package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

/** What every command shares: its common options, its progress, and the printing of its result. */
abstract class Subcommand extends OptionGroup {
  /** The help of a command's DATA. */
  static final String DATA =
      "FILE or FILE:name, for an array or column inside it. Several make one set; - is standard input.";

  @Mixin final CommonOptions common = new CommonOptions();

  /** Does the job. Its listener writes to standard error; the result goes to standard output. */
  abstract Result execute(Listener listener);

  final void run(CommandSpec command, Terminal terminal, BooleanSupplier interrupted) {
    int threads = common.threads();
    Arguments.require(threads >= 1 && threads <= 4096, "--threads", "from 1 to 4096", threads);
    deliver();
    command.mixins().values().stream()
        .map(CommandSpec::userObject)
        .filter(OptionGroup.class::isInstance)
        .forEach(group -> ((OptionGroup) group).deliver());
    Result result;
    try (Progress progress = new Progress(terminal, common.quiet.on(), interrupted)) {
      result = execute(progress);
      result.json("warnings", progress.warnings().stream().map(Main.SPELLING).toList());
    }
    terminal.out().print(common.json.on() ? result.toJson() : TextPrinter.print(result));
  }

  final Argument<Path> modelFile() {
    return parameter("MODEL", Path.class).help("A .sfm file.");
  }

  final Argument<String[]> dataFiles() {
    return parameter("DATA", String[].class).help(DATA);
  }

  final Argument<Boolean> dropIds() {
    return flag("--drop-ids")
        .help(
            "Leave the rows' ids out of a .npy, .svm or .txt output, which has no room for them.");
  }
}
