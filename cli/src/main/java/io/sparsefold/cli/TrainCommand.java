package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold train}. */
@Command(name = "train", description = "Train a fast encoder to predict a teacher's codes.")
final class TrainCommand extends Subcommand {
  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      required = true,
      description = "The .sfm file to write.")
  Path output;

  @Mixin TrainOptions trainer;
  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    long began = System.nanoTime();
    Path checkpoint = output.resolveSibling(output.getFileName() + ".checkpoint");
    Teacher teaching = teacher.builder(common, listener).build();
    Trainer training = trainer.builder(common, teacher).checkpoint(checkpoint).build();
    TrainOptions.Start start;
    Model model;
    try (Dataset rows = input.open(data, listener)) {
      OutputFiles.check(teacher.inputs(rows, trainer.teacherFile), output, checkpoint);
      OutputFiles.requireModelName(output);
      trainer.warnIfReplaced(checkpoint, "run", listener);
      start = trainer.start(training, teaching, rows, listener);
      // Restoration learns from whole images, which a sample of their patches no longer has.
      boolean whole = trainer.restores() && start.sample().patch() > 0;
      model = training.train(start.teacher(), whole ? rows : start.sample(), listener);
    }
    model.save(output);
    TrainOptions.remove(checkpoint);
    return new Result()
        .put("model", output)
        .put("rows", start.sample().read().size())
        .put("columns", model.inputWidth())
        .putAll(ModelResults.problem(model))
        .put("encoder", ModelResults.encoder(model))
        .put("seconds", (System.nanoTime() - began) / 1e9);
  }
}
