package io.sparsefold.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import io.sparsefold.training.Trainer;

/**
 * Deep-SRSC on a training set.
 *
 * @param graph {@code BATCH} for the paper's first test setting, {@code REFERENCE} for its second
 */
record DeepSrsc(LabeledDataset training, int atoms, int layers, GraphMode graph) {
  Model model(ExperimentContext context) {
    return context.cached(
        Model.class, () -> train(context), training.name(), atoms, layers, graph, context.seed());
  }

  /** The network's own codes: no guard replaces any. */
  SparseMatrix codes(ExperimentContext context, LabeledDataset test) {
    context.note(
        ("Networks train for at most %d epochs by Adam, on the real rows alone; the paper"
                + " trains for 300 by SGD on single rows. `epochs` sets the number.")
            .formatted(context.settings().epochs()));
    return context.code(model(context), EncoderFactory.coder(model(context), layers), test);
  }

  private Model train(ExperimentContext context) {
    Trainer trainer =
        Trainer.builder()
            .encoder(EncoderKind.DEEP_SRSC)
            .layers(layers)
            .graph(graph)
            .epochs(context.settings().epochs())
            .optimizer(Optimizer.ADAM)
            .learningRate(1e-3)
            .schedule(Schedule.LINEAR)
            .validation(0.1)
            .patience(10)
            .augmentation(0)
            .seed(context.seed())
            .threads(context.execution().threads())
            .build();
    Model teacher = SrscPaper.SETTINGS.withAtoms(atoms).model(context, training);
    return trainer.train(teacher, training.rows(), context.execution().listener());
  }
}
