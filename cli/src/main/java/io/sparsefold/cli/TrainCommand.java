package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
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
    trainer.refuseLabels(input);
    Teacher teaching = teacher.builder(common, listener).build();
    Trainer training =
        trainer
            .builder(common, teacher)
            .listener(listener)
            .checkpoint(output.resolveSibling(output.getFileName() + ".checkpoint"))
            .build();
    Model model;
    try (Dataset rows = input.open(data, listener)) {
      TrainOptions.checkOutputs(teacher.inputs(rows, trainer.teacherFile), training, output);
      model =
          trainer.teacherFile == null
              ? training.train(teaching, rows)
              : training.train(Model.load(trainer.teacherFile), rows);
    }
    model.save(output);
    training.deleteCheckpoint();
    return new Result()
        .put("model", output)
        .put("rows", TrainOptions.rows(model))
        .put("columns", model.inputWidth())
        .putAll(ModelResults.problem(model))
        .put("encoder", ModelResults.encoder(model))
        .put("seconds", (System.nanoTime() - began) / 1e9);
  }
}
