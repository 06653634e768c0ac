package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** What train and tune share: their inputs, their checkpoint, and the model that they end with. */
abstract class TrainingCommand extends Subcommand {
  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Mixin ModelOutput output;
  @Mixin TrainOptions trainer;
  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  private @Nullable Result heldOut;

  /** How a command's work starts, from each thing that it can learn from. */
  record Work<T>(BiFunction<Teacher, Dataset, T> teaching, BiFunction<Model, Dataset, T> given) {}

  /** The trainer, whose checkpoint is named as the model is, with a suffix. */
  final Trainer trainer(String suffix, Listener listener) {
    trainer.refuseLabels(input);
    return trainer
        .builder(common, teacher)
        .listener(listener)
        .checkpoint(output.file.resolveSibling(output.file.getFileName() + suffix))
        .whenTaught(taught -> heldOut = ModelResults.heldOut(taught))
        .build();
  }

  /**
   * Checks the outputs, and does the work. The command may have an input and an output of its own.
   */
  final <T> T run(
      Work<T> work,
      Trainer training,
      @Nullable Path read,
      @Nullable Path written,
      Listener listener) {
    Teacher teaching = teacher.builder(common, listener).build();
    try (Dataset rows = input.open(data, listener)) {
      output.check(
          teacher.inputs(rows, trainer.teacherFile, read),
          Stream.concat(Stream.of(written), training.checkpointFiles().stream()));
      return trainer.teacherFile == null
          ? work.teaching.apply(teaching, rows)
          : work.given.apply(Model.load(trainer.teacherFile), rows);
    }
  }

  /** Ends a run whose model has been saved, and describes that. */
  final Result finish(Model model, Trainer training, long began) {

    training.deleteCheckpoint();
    return new Result()
        .put("model", output.file)
        .put("rows", model.encoderInfo().flatMap(EncoderInfo::provenance).orElseThrow().rows())
        .put("columns", model.inputWidth())
        .putAll(ModelResults.problem(model))
        .put("held_out", heldOut)
        .put("encoder", ModelResults.encoder(model))
        .put("seconds", (System.nanoTime() - began) / 1e9);
  }
}
