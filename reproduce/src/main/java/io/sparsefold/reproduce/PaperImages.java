package io.sparsefold.reproduce;

import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The faces or the objects of Zheng et al. (2011), with the sizes that it and its successors use.
 *
 * @param components how many principal components are kept
 */
record PaperImages(String name, LabeledDataset raw, int components, int atoms) {
  static PaperImages pie(ExperimentContext context) {
    LabeledDataset faces = context.whole(PaperDataset.PIE).lastOfEachClass(21);
    context.note(
        "The paper has 21 images of each person. These are the last 21 in the file, on which plain"
            + " k-means scores as it does in the paper; the first 21 are darker, and much harder.");
    return new PaperImages("PIE", faces.firstClasses(context.fullOrQuick(68, 16)), 64, 128);
  }

  static PaperImages coil(ExperimentContext context) {
    LabeledDataset objects = context.whole(PaperDataset.COIL_20);
    return new PaperImages("COIL-20", objects.firstClasses(context.fullOrQuick(20, 6)), 175, 256);
  }

  /** Runs an experiment on each of the two that is there. */
  static void each(ExperimentContext context, Consumer<PaperImages> experiment) {
    context.unlessMissing(() -> experiment.accept(pie(context)));
    context.unlessMissing(() -> experiment.accept(coil(context)));
  }

  LabeledDataset reduced(ExperimentContext context, boolean centred) {
    Supplier<LabeledDataset> work = () -> raw.projected(components, centred, context.execution());
    return context.cached(LabeledDataset.class, work, raw.name(), components, centred);
  }
}
