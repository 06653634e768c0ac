package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.CodedDataset;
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
 * @param all the training rows, which always have their exact codes, and then the test rows
 * @param draws how many sets of labelled rows each seed draws
 */
record SrscPropagation(ExperimentContext run, LabeledDataset all, ResultTable table, int draws) {
  static void run(ExperimentContext run, DeepSrsc set, int draws) {
    run.note("The paper gives only curves. Labelled rows are the same for every method.");
    LabeledDataset training = run.data(set.training());
    LabeledDataset all = training.then(run.data(set.test())).unit();
    Graph edges = all.graph(3, run);
    ArdKernel kernel = ArdKernel.gaussian(all.rows(), edges);
    Graph adapted = kernel.adapted(run.seed(), run.execution()).graph();
    for (int atoms : set.sizes()) {
      ResultTable table = run.table("%s, %d atoms: error rate".formatted(set.name(), atoms));
      SrscPropagation trial = new SrscPropagation(run, all, table, run.fullOrQuick(draws, 1));
      trial.enter("bare graph", edges);
      trial.enter("Gaussian kernel", kernel.graph());
      trial.enter("manifold-based similarity", adapted);
      MethodConfig srsc = DeepSrsc.srsc(atoms);
      for (var method : SrscClustering.methods(srsc).entrySet()) {
        Matrix solved = set.exact(run, method.getValue(), GraphMode.REFERENCE);
        trial.enter(
            method.getKey(), support(method.getValue().codes(run, training), solved, edges));
      }
      Matrix learned = set.predicted(run, set.network(run, atoms, 6, GraphMode.REFERENCE));
      trial.enter("Deep-SRSC", support(srsc.codes(run, training), learned, edges));
    }
  }

  private void enter(String method, Graph graph) {
    run.progress("propagating over " + method);
    LabelPropagation propagation = new LabelPropagation(graph, all.rows());
    SplittableRandom random = new SplittableRandom(run.seed());
    for (int labels : List.of(1, 2, 5, 10, 20)) {
      for (int draw = 0; draw < draws; draw++) {
        LabelSplit split = LabelSplit.perClass(all.labels(), labels, random);
        int[] predicted = propagation.predict(split.shown(), run.execution());
        table.add(
            method, "labels a class = " + labels, 1 - split.accuracy(all.labels(), predicted));
      }
    }
  }

  private static Graph support(Matrix first, Matrix second, Graph edges) {
    return Similarity.support(CodedDataset.stacked(first, second).toSparse(), edges);
  }
}
