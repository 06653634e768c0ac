package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.ArdKernel;
import io.sparsefold.clustering.internal.classify.LabelPropagation;
import io.sparsefold.clustering.internal.classify.LabelSplit;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.GraphMode;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Figures 6 and 7 of Yang et al. (2017): the error of label propagation by the number of labels.
 *
 * @param draws how many sets of labelled rows each seed draws
 */
record SrscPropagation(ExperimentContext context, String name, int draws) {
  private static final List<Integer> LABELS_PER_CLASS = List.of(1, 2, 5, 10, 20);
  private static final String LABELS = "labels in each class";

  /** Figure 6: USPS, at three dictionary sizes. */
  static void usps(ExperimentContext context) {
    new SrscPropagation(context, "USPS", context.fullOrQuick(5, 2))
        .run(PaperDataset.USPS_TRAIN, PaperDataset.USPS_TEST, SrscPaper.SIZES);
  }

  /** Figure 7: MNIST. */
  static void mnist(ExperimentContext context) {
    new SrscPropagation(context, "MNIST", 1)
        .run(PaperDataset.MNIST_TRAIN, PaperDataset.MNIST_TEST, List.of(300));
  }

  /** The training rows always have their exact codes. */
  private void run(PaperDataset trainingSet, PaperDataset testSet, List<Integer> sizes) {
    context.note(
        "The paper prints these results only as curves, so no published figure is given. Labelled"
            + " rows are the same for every method. Draws for each seed: %d.".formatted(draws));
    LabeledDataset training = context.data(trainingSet);
    LabeledDataset test = context.data(testSet);
    LabeledDataset all = training.then(test).unit();
    Graph edges = context.graph(all, SrscPaper.SETTINGS.neighbors());
    ArdKernel kernel = ArdKernel.gaussian(all.rows(), edges);
    Graph adapted = kernel.adapted(context.seed(), context.execution()).graph();
    enter("bare graph", edges, all, sizes);
    enter("Gaussian kernel", kernel.graph(), all, sizes);
    enter("manifold-based similarity", adapted, all, sizes);
    for (int atoms : sizes) {
      MethodConfig srsc = SrscPaper.SETTINGS.withAtoms(atoms);
      for (var method : SrscPaper.methods(srsc).entrySet()) {
        Matrix known = method.getValue().codes(context, training);
        Matrix solved = method.getValue().codes(context, training, test, GraphMode.REFERENCE);
        enter(method.getKey(), support(known, solved, edges), all, List.of(atoms));
      }
      Matrix learned = new DeepSrsc(training, atoms, 6, GraphMode.REFERENCE).codes(context, test);
      enter(
          SrscPaper.DEEP,
          support(srsc.codes(context, training), learned, edges),
          all,
          List.of(atoms));
    }
  }

  /** Enters a graph's errors in the tables of some dictionary sizes. */
  private void enter(String method, Graph graph, LabeledDataset all, List<Integer> sizes) {
    context.progress("propagating over " + method);
    LabelPropagation propagation = new LabelPropagation(graph, all.rows());
    SplittableRandom random = new SplittableRandom(context.seed());
    for (int labels : LABELS_PER_CLASS) {
      for (int draw = 0; draw < draws; draw++) {
        LabelSplit split = LabelSplit.perClass(all.labels(), labels, random);
        int[] predicted = propagation.predict(split.shown(), context.execution());
        double rate = 1 - split.accuracy(all.labels(), predicted);
        for (int atoms : sizes) {
          String title = "%s, %d atoms: error rate".formatted(name, atoms);
          context.table(title, LABELS).measured(method, "" + labels, rate);
          context.curves(title + " by labels", LABELS, "error rate").measured(method, labels, rate);
        }
      }
    }
  }

  private static Graph support(Matrix first, Matrix second, Graph edges) {
    return Similarity.support(LabeledDataset.stacked(first, second).toSparse(), edges);
  }
}
