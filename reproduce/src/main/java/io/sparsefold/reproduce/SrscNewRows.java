package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.ClusteringTable.K_MEANS;
import static io.sparsefold.reproduce.SrscPaper.DEEP;
import static io.sparsefold.reproduce.SrscPaper.GAUSSIAN;
import static io.sparsefold.reproduce.SrscPaper.L2;
import static io.sparsefold.reproduce.SrscPaper.LASSO;
import static io.sparsefold.reproduce.SrscPaper.SRSC;

import io.sparsefold.models.GraphMode;
import java.util.List;

/**
 * Tables 4, 7 and 8 of Yang et al. (2017): clustering test rows by their exact or learned codes.
 */
final class SrscNewRows {
  private static final List<String> DEFAULT_SIZE = List.of("300 atoms");

  private final ExperimentContext context;
  private final LabeledDataset training;
  private final LabeledDataset test;
  private final GraphMode graph;
  private final ClusteringTable table;

  private SrscNewRows(
      ExperimentContext context,
      ExperimentResult result,
      PaperDataset training,
      PaperDataset test,
      GraphMode graph) {
    this.context = context;
    this.training = context.data(training);
    this.test = context.data(test);
    this.graph = graph;
    this.table = SrscPaper.table(context, result, test.title());
    DeepSrsc.note(context, result);
  }

  /** Table 4: USPS, with a graph over the test rows. */
  static void usps(ExperimentContext context, ExperimentResult result) {
    SrscNewRows rows =
        new SrscNewRows(
            context, result, PaperDataset.USPS_TRAIN, PaperDataset.USPS_TEST, GraphMode.BATCH);
    List<String> columns = SrscPaper.SIZES.stream().map(rows::cluster).toList();
    rows.table.published(K_MEANS, columns.subList(0, 1), .6020, .5522);
    rows.table.published(GAUSSIAN, columns.subList(0, 1), .3279, .4372);
    rows.table.publishedBetter(LASSO, columns, .6363, Double.NaN, .6408, Double.NaN, .6263, .6872);
    rows.table.publishedBetter(L2, columns, .6363, .7011, .6462, .7011, .6268, .6898);
    rows.table.publishedBetter(SRSC, columns, .7105, .7068, .7225, .7045, .6248, .7221);
    rows.table.publishedBetter(DEEP, columns, .7155, .6778, .7000, .6817, .6836, .6537);
  }

  /** Table 7: MNIST, with neighbours among the training rows. */
  static void mnist(ExperimentContext context, ExperimentResult result) {
    ClusteringTable table =
        referred(context, result, PaperDataset.MNIST_TRAIN, PaperDataset.MNIST_TEST);
    table.published(K_MEANS, DEFAULT_SIZE, .5606, .5382);
    table.published(GAUSSIAN, DEFAULT_SIZE, .3452, .4129);
    table.publishedBetter(LASSO, DEFAULT_SIZE, .6039, .6210);
    table.publishedBetter(L2, DEFAULT_SIZE, .6312, .6749);
    table.publishedBetter(SRSC, DEFAULT_SIZE, .7513, .7378);
    table.publishedBetter(DEEP, DEFAULT_SIZE, .7621, .7537);
  }

  /** Table 8: the same on features of CIFAR-10. */
  static void cifar(ExperimentContext context, ExperimentResult result) {
    ClusteringTable table =
        referred(context, result, PaperDataset.CIFAR_TRAIN, PaperDataset.CIFAR_TEST);
    table.published(K_MEANS, DEFAULT_SIZE, .4548, .3655);
    table.published(GAUSSIAN, DEFAULT_SIZE, .4220, .3133);
    table.publishedBetter(LASSO, DEFAULT_SIZE, .4113, .3335);
    table.publishedBetter(L2, DEFAULT_SIZE, .4539, .3670);
    table.publishedBetter(SRSC, DEFAULT_SIZE, .4625, .3869);
    table.publishedBetter(DEEP, DEFAULT_SIZE, .4574, .3516);
  }

  private static ClusteringTable referred(
      ExperimentContext context,
      ExperimentResult result,
      PaperDataset training,
      PaperDataset test) {
    SrscNewRows rows = new SrscNewRows(context, result, training, test, GraphMode.REFERENCE);
    rows.cluster(SrscPaper.SETTINGS.atoms());
    return rows.table;
  }

  /** Fills the column of one dictionary size, and gives its name. */
  private String cluster(int atoms) {
    String column = atoms + " atoms";
    MethodConfig srsc = SrscPaper.SETTINGS.withAtoms(atoms);
    long[] seeds = context.seeds();
    for (int s = 0; s < seeds.length; s++) {
      long seed = seeds[s];
      context.progress(column, s, seeds.length);
      ClusteringTable.ClusteringRun trial =
          SrscPaper.trial(context, table, column, test, srsc, seed);
      SrscPaper.methods(srsc)
          .forEach(
              (name, config) ->
                  trial.similarities(
                      name,
                      () -> config.codes(context, training, test, graph, seed),
                      List.of(config, graph)));
      DeepSrsc deep = new DeepSrsc(training, atoms, 6, graph, seed);
      trial.similarities(DEEP, () -> deep.codes(context, test), List.of(srsc, graph));
    }
    return column;
  }
}
