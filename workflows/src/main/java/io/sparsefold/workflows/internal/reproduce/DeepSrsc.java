package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.training.Trainer;

/**
 * Deep-SRSC on a training set.
 *
 * @param graph {@code BATCH} for the paper's first test setting, {@code REFERENCE} for its second
 */
record DeepSrsc(LabeledDataset training, int atoms, int layers, GraphMode graph, long seed) {
  static void note(ExperimentContext study, ExperimentResult findings) {
    findings.note(
        ("Networks train for at most %d epochs by Adam, on the real rows alone; the paper"
                + " trains for 300 by SGD on single rows. --epochs sets the number.")
            .formatted(study.epochs()));
  }

  StoredModel model(ExperimentContext study) {
    return study.once(
        StoredModel.class, () -> train(study), training.name(), atoms, layers, graph, seed);
  }

  SparseMatrix codes(ExperimentContext study, LabeledDataset test) {
    StoredModel model = model(study);
    return EncoderFactory.coder(model)
        .code(model.preprocessing().apply(test.rows(), study.run()), study.run());
  }

  private StoredModel train(ExperimentContext study) {
    Trainer trainer =
        Trainer.builder()
            .encoder(EncoderKind.DEEP_SRSC)
            .layers(layers)
            .graph(graph)
            .epochs(study.epochs())
            .augmentation(0)
            .seed(seed)
            .threads(study.run().threads())
            .build();
    StoredModel teacher = SrscPaper.SETTINGS.withAtoms(atoms).model(study, training, seed);
    return StoredModel.of(trainer.train(teacher, training.rows(), study.run().listener()));
  }
}
