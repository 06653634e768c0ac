package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.eval.Evaluation;
import java.nio.file.Path;
import picocli.CommandLine.Command;

/** {@code sparsefold demo}. */
@Command(name = "demo", description = "Run the whole job on generated digits, in about a minute.")
final class DemoCommand extends Subcommand {
  private static final String NEXT =
      """
      Next, on your own data (CSV, npy, MAT, HDF5 and more, with one sample to a row):
        sparsefold info   rows.csv
        sparsefold train  rows.csv -o model.sfm
        sparsefold encode model.sfm new.csv -o codes.npy
        sparsefold eval   model.sfm new.csv --report report.html""";

  private final Argument<Path> output =
      option("-o --output DIR", Path.class)
          .help("The folder to write to (default: sparsefold-demo).");

  @Override
  Result execute(Listener listener) {
    Demo demo = new Demo(output.orElse(Path.of("sparsefold-demo")), Demo.Size.USUAL, common.seed());
    Evaluation evaluation = demo.run(common.threads(), listener);
    return new Result()
        .text("These figures are for generated digits, which are tidier than real handwriting.")
        .text(EvalCommand.verdict(evaluation))
        .json("generated", true)
        .json("evaluation", EvalCommand.result(evaluation, common.threads()))
        .put("files", demo.files())
        .text(NEXT)
        .text("Open the report: " + demo.files().report().toAbsolutePath().toUri());
  }
}
