package io.sparsefold.workflows.internal.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Networks;
import io.sparsefold.training.Trainer;

/**
 * Deep-SRSC on a training set.
 *
 * @param graph {@code BATCH} for the paper's first test setting, {@code REFERENCE} for its second
 */
record DeepSrsc(Labelled training, int atoms, int layers, GraphMode graph, long seed) {
  static void note(Study study, Findings findings) {
    findings.note(
        ("Networks train for at most %d epochs by Adam, on the real rows alone; the paper"
                + " trains for 300 by SGD on single rows. --epochs sets the number.")
            .formatted(study.epochs()));
  }

  StoredModel model(Study study) {
    return study.once(
        StoredModel.class, () -> train(study), training.name(), atoms, layers, graph, seed);
  }

  SparseMatrix codes(Study study, Labelled test) {
    StoredModel model = model(study);
    return Networks.coder(model)
        .code(model.preprocessing().apply(test.rows(), study.run()), study.run());
  }

  private StoredModel train(Study study) {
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
