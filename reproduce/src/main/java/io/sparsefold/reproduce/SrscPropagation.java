package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.ArdKernel;
import io.sparsefold.clustering.internal.classify.LabelPropagation;
import io.sparsefold.clustering.internal.classify.Split;
import io.sparsefold.clustering.internal.cluster.Similarity;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.models.GraphMode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Figures 6 and 7 of Yang et al. (2017): the error of label propagation by the number of labels.
 */
record SrscPropagation(
    ExperimentContext context,
    ExperimentResult result,
    LabeledDataset training,
    LabeledDataset test) {
  private static final List<Integer> LABELS_PER_CLASS = List.of(1, 2, 5, 10, 20);

  /** Figure 6: USPS, at three dictionary sizes. */
  static void usps(ExperimentContext context, ExperimentResult result) {
    new SrscPropagation(
            context,
            result,
            context.data(PaperDataset.USPS_TRAIN),
            context.data(PaperDataset.USPS_TEST))
        .run("USPS", SrscPaper.SIZES, context.fullOrQuick(5, 2));
  }

  /** Figure 7: MNIST. */
  static void mnist(ExperimentContext context, ExperimentResult result) {
    new SrscPropagation(
            context,
            result,
            context.data(PaperDataset.MNIST_TRAIN),
            context.data(PaperDataset.MNIST_TEST))
        .run("MNIST", List.of(SrscPaper.SETTINGS.atoms()), 1);
  }

  private void run(String name, List<Integer> sizes, int draws) {
    DeepSrsc.note(context, result);
    result.note(
        ("The paper prints these results only as curves, so no published figure is given. Labelled"
                + " rows are the same for every method. Draws for each seed: %d.")
            .formatted(draws));
    LabeledDataset all = training.then(test).unit(context.execution());
    Graph edges = ClusteringTable.graph(context, all, SrscPaper.SETTINGS.neighbors());
    ArdKernel kernel = ArdKernel.gaussian(all.rows(), edges);
    for (long seed : context.seeds()) {
      Map<String, Graph> graphs = new LinkedHashMap<>();
      graphs.put("bare graph", edges);
      graphs.put("Gaussian kernel", kernel.graph());
      graphs.put("manifold-based similarity", kernel.adapted(seed, context.execution()).graph());
      Map<String, double[][]> baselines = errors(graphs, all, draws, seed);
      for (int atoms : sizes) {
        String title = "%s, %d atoms: error rate".formatted(name, atoms);
        enter(title, baselines);
        enter(title, errors(supports(edges, atoms, seed), all, draws, seed));
      }
    }
  }

  /** Each method's support similarity. The training rows always have their exact codes. */
  private Map<String, Graph> supports(Graph edges, int atoms, long seed) {
    MethodConfig srsc = SrscPaper.SETTINGS.withAtoms(atoms);
    Map<String, Graph> graphs = new LinkedHashMap<>();
    SrscPaper.methods(srsc)
        .forEach(
            (name, config) -> {
              SparseMatrix testCodes =
                  config.codes(context, training, test, GraphMode.REFERENCE, seed);
              graphs.put(name, support(config.codes(context, training, seed), testCodes, edges));
            });
    SparseMatrix predicted =
        new DeepSrsc(training, atoms, 6, GraphMode.REFERENCE, seed).codes(context, test);
    graphs.put(SrscPaper.DEEP, support(srsc.codes(context, training, seed), predicted, edges));
    return graphs;
  }

  /** For each graph, its error by the number of labels and by the draw. */
  private Map<String, double[][]> errors(
      Map<String, Graph> graphs, LabeledDataset all, int draws, long seed) {
    Map<String, double[][]> errors = new LinkedHashMap<>();
    graphs.forEach(
        (name, graph) -> {
          LabelPropagation propagation = new LabelPropagation(graph, all.rows());
          SplittableRandom random = new SplittableRandom(seed);
          double[][] rates = new double[LABELS_PER_CLASS.size()][draws];
          for (int n = 0; n < rates.length; n++) {
            context.progress("propagating over " + name, n, rates.length);
            for (int draw = 0; draw < draws; draw++) {
              Split split = Split.perClass(all.labels(), LABELS_PER_CLASS.get(n), random);
              int[] predicted = propagation.predict(split.shown(), context.execution());
              rates[n][draw] = 1 - split.accuracy(all.labels(), predicted);
            }
          }
          errors.put(name, rates);
        });
    return errors;
  }

  private void enter(String title, Map<String, double[][]> errors) {
    ResultTable table = result.table(title, "labels in each class");
    ResultChart curves = result.curves(title + " by labels", "labels in each class", "error rate");
    errors.forEach(
        (name, rates) -> {
          for (int n = 0; n < rates.length; n++) {
            for (double rate : rates[n]) {
              table.measured(name, LABELS_PER_CLASS.get(n).toString(), rate);
              curves.measured(name, LABELS_PER_CLASS.get(n), rate);
            }
          }
        });
  }

  private static Graph support(SparseMatrix first, SparseMatrix second, Graph edges) {
    return Similarity.support(LabeledDataset.stacked(first, second).toSparse(), edges);
  }
}
