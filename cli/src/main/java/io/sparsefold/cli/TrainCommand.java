package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.models.Model;
import io.sparsefold.training.Trainer;
import picocli.CommandLine.Command;

/** {@code sparsefold train}. */
@Command(
    name = "train",
    description = "Train a fast encoder to predict a teacher's codes, or true ones.")
final class TrainCommand extends TrainingCommand {
  @Override
  Result execute(Listener listener) {
    long began = System.nanoTime();
    Trainer training = trainer(".checkpoint", listener);
    Work<Model> work = new Work<>(training::train, training::train, training::train);
    Model model = run(work, training, null, null, listener);
    output.save(model);
    return finish(model, training, began);
  }
}
