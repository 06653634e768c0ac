package io.sparsefold.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.training.Trainer;

/**
 * Deep-SRSC on a training set.
 *
 * @param graph {@code BATCH} for the paper's first test setting, {@code REFERENCE} for its second
 */
record DeepSrsc(LabeledDataset training, int atoms, int layers, GraphMode graph, long seed) {
  static void note(ExperimentContext context, ExperimentResult result) {
    result.note(
        ("Networks train for at most %d epochs by Adam, on the real rows alone; the paper"
                + " trains for 300 by SGD on single rows. `epochs` sets the number.")
            .formatted(context.epochs()));
  }

  Model model(ExperimentContext context) {
    return context.cached(
        Model.class, () -> train(context), training.name(), atoms, layers, graph, seed);
  }

  SparseMatrix codes(ExperimentContext context, LabeledDataset test) {
    Model model = model(context);
    return EncoderFactory.coder(model)
        .code(model.preprocessing().apply(test.rows(), context.execution()), context.execution());
  }

  private Model train(ExperimentContext context) {
    Trainer trainer =
        Trainer.builder()
            .encoder(EncoderKind.DEEP_SRSC)
            .layers(layers)
            .graph(graph)
            .epochs(context.epochs())
            .augmentation(0)
            .seed(seed)
            .threads(context.execution().threads())
            .build();
    Model teacher = SrscPaper.SETTINGS.withAtoms(atoms).model(context, training, seed);
    return trainer.train(teacher, training.rows(), context.execution().listener());
  }
}
