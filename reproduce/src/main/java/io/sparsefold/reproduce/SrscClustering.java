package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.ClusteringTable.K_MEANS;
import static io.sparsefold.reproduce.SrscPaper.L2;
import static io.sparsefold.reproduce.SrscPaper.LASSO;
import static io.sparsefold.reproduce.SrscPaper.SETTINGS;
import static io.sparsefold.reproduce.SrscPaper.SRSC;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import java.util.List;

/** Tables 1, 2 and 4 to 8 of Yang et al. (2017): spectral clustering on exact and learned codes. */
final class SrscClustering {
  private static final String GAUSSIAN = "spectral, Gaussian kernel";

  private SrscClustering() {}

  /** Table 1: the first c digits of USPS. */
  static void digits(ExperimentContext context) {
    ClusteringTable table = table(context, "USPS, all rows of the first c digits");
    List<Integer> counts = List.of(4, 6, 8, 10);
    List<String> columns = counts.stream().map(c -> "c = " + c).toList();
    for (int c = 0; c < counts.size(); c++) {
      LabeledDataset digits = usps(context).firstClasses(counts.get(c));
      cluster(table, columns.get(c), digits, SETTINGS);
    }
    table.published(K_MEANS, columns, .9243, .7782, .7130, .6845, .7294, .6851, .6878, .6312);
    table.published(GAUSSIAN, columns, .4514, .4160, .4325, .4865, .4227, .4811, .4041, .4765);
    table.publishedBetter(LASSO, columns, .9869, .9429, .7781, .8507, .8163, .8669, .8178, .8321);
    table.publishedBetter(L2, columns, .9869, .9429, .7781, .8507, .8163, .8669, .8287, .8398);
    table.publishedBetter(SRSC, columns, .9880, .9467, .9723, .9135, .9645, .9027, .8293, .8471);
  }

  /** Table 2: three other data sets. */
  static void otherSets(ExperimentContext context) {
    ClusteringTable table = table(context, "Objects and gestures");
    List<PaperDataset> sets =
        List.of(PaperDataset.COIL_20, PaperDataset.COIL_100, PaperDataset.GESTURES);
    for (PaperDataset set : sets) {
      context.unlessMissing(() -> cluster(table, set.title(), context.data(set), SETTINGS));
    }
    List<String> columns = sets.stream().map(PaperDataset::title).toList();
    table.published(K_MEANS, columns, .6274, .7533, .5221, .7633, .3868, .1191);
    table.published(GAUSSIAN, columns, .3347, .5667, .2372, .5410, .3375, .1300);
    table.publishedBetter(LASSO, columns, .9903, .9879, .6979, .8837, .4003, .1164);
    table.publishedBetter(L2, columns, .9903, .9879, .6979, .8837, .4023, .1164);
    table.publishedBetter(SRSC, columns, .9944, .9933, .7267, .8876, .4123, .1187);
  }

  /** Table 5: COIL-100 by the number of atoms. */
  static void dictionarySizes(ExperimentContext context) {
    LabeledDataset objects = context.data(PaperDataset.COIL_100);
    ClusteringTable table = table(context, "COIL-100");
    for (int atoms : SrscPaper.SIZES) {
      cluster(table, atoms + " atoms", objects, SETTINGS.withAtoms(atoms));
    }
    List<String> columns = SrscPaper.SIZES.stream().map(atoms -> atoms + " atoms").toList();
    table.published(K_MEANS, columns, .5221, .7633);
    table.published(GAUSSIAN, columns, .2372, .5410);
    table.publishedBetter(LASSO, columns, .7010, .8834, .6979, .8837, .6979, .8839);
    table.publishedBetter(L2, columns, .7010, .8834, .6979, .8837, .6979, .8839);
    table.publishedBetter(SRSC, columns, .7344, .8950, .7267, .8876, .7117, .8856);
  }

  /** Table 6: USPS by γ, and by the number of neighbours. */
  static void sensitivity(ExperimentContext context) {
    LabeledDataset digits = usps(context);
    context.note(
        "As in the paper, the baselines' codes keep their default settings in every column. The"
            + " bare graph and every support similarity follow K.");
    double[][] byGamma = {
      {.1, .8229, .8370}, {.2, .8261, .8439}, {.3, .8251, .8441}, {.4, .8258, .8455},
      {.5, .8293, .8471}, {.6, .8273, .8481}, {.7, .8279, .8489}, {.8, .8282, .8479}
    };
    ClusteringTable table = table(context, "USPS by γ");
    for (double[] one : byGamma) {
      column(table, "γ = " + one[0], digits, SETTINGS.with(Method.SRSC, one[0]), one);
    }
    double[][] byNeighbors = {
      {3, .8293, .8471}, {4, .8216, .8487}, {5, .8243, .8535}, {6, .8462, .7995}
    };
    table = table(context, "USPS by neighbours");
    for (double[] one : byNeighbors) {
      int neighbors = (int) one[0];
      column(table, "K = " + neighbors, digits, SETTINGS.withNeighbors(neighbors), one);
    }
  }

  private static LabeledDataset usps(ExperimentContext context) {
    return context.data(PaperDataset.USPS_TRAIN).then(context.data(PaperDataset.USPS_TEST));
  }

  private static void column(
      ClusteringTable table, String name, LabeledDataset data, MethodConfig srsc, double[] paper) {
    cluster(table, name, data, srsc);
    List<String> column = List.of(name);
    table.published(K_MEANS, column, .6878, .6312);
    table.published(GAUSSIAN, column, .4041, .4765);
    table.publishedBetter(LASSO, column, .8178, .8321);
    table.publishedBetter(L2, column, .8287, .8398);
    table.publishedBetter(SRSC, column, paper[1], paper[2]);
  }

  /** Table 4: USPS, with a graph over the test rows. */
  static void uspsTest(ExperimentContext context) {
    ClusteringTable table =
        clusterTestRows(context, PaperDataset.USPS_TRAIN, PaperDataset.USPS_TEST, GraphMode.BATCH);
    List<String> columns = SrscPaper.SIZES.stream().map(atoms -> atoms + " atoms").toList();
    table.published(K_MEANS, columns, .6020, .5522);
    table.published(GAUSSIAN, columns, .3279, .4372);
    table.publishedBetter(LASSO, columns, .6363, Double.NaN, .6408, Double.NaN, .6263, .6872);
    table.publishedBetter(L2, columns, .6363, .7011, .6462, .7011, .6268, .6898);
    table.publishedBetter(SRSC, columns, .7105, .7068, .7225, .7045, .6248, .7221);
    table.publishedBetter(SrscPaper.DEEP, columns, .7155, .6778, .7000, .6817, .6836, .6537);
  }

  /** Table 7: MNIST, with neighbours among the training rows. */
  static void mnist(ExperimentContext context) {
    ClusteringTable table =
        clusterTestRows(
            context, PaperDataset.MNIST_TRAIN, PaperDataset.MNIST_TEST, GraphMode.REFERENCE);
    List<String> columns = List.of("300 atoms");
    table.published(K_MEANS, columns, .5606, .5382);
    table.published(GAUSSIAN, columns, .3452, .4129);
    table.publishedBetter(LASSO, columns, .6039, .6210);
    table.publishedBetter(L2, columns, .6312, .6749);
    table.publishedBetter(SRSC, columns, .7513, .7378);
    table.publishedBetter(SrscPaper.DEEP, columns, .7621, .7537);
  }

  /** Table 8: the same on features of CIFAR-10. */
  static void cifar(ExperimentContext context) {
    ClusteringTable table =
        clusterTestRows(
            context, PaperDataset.CIFAR_TRAIN, PaperDataset.CIFAR_TEST, GraphMode.REFERENCE);
    List<String> columns = List.of("300 atoms");
    table.published(K_MEANS, columns, .4548, .3655);
    table.published(GAUSSIAN, columns, .4220, .3133);
    table.publishedBetter(LASSO, columns, .4113, .3335);
    table.publishedBetter(L2, columns, .4539, .3670);
    table.publishedBetter(SRSC, columns, .4625, .3869);
    table.publishedBetter(SrscPaper.DEEP, columns, .4574, .3516);
  }

  /** The paper tries three dictionary sizes with the batch graph, and one with the other. */
  private static ClusteringTable clusterTestRows(
      ExperimentContext context, PaperDataset trainingSet, PaperDataset testSet, GraphMode graph) {
    LabeledDataset training = context.data(trainingSet);
    LabeledDataset test = context.data(testSet);
    ClusteringTable table = table(context, testSet.title());
    for (int atoms : graph == GraphMode.BATCH ? SrscPaper.SIZES : List.of(300)) {
      MethodConfig srsc = SETTINGS.withAtoms(atoms);
      ClusteringTable.Trial trial = trial(table, atoms + " atoms", test, srsc);
      for (var method : SrscPaper.methods(srsc).entrySet()) {
        SparseMatrix codes = method.getValue().codes(context, training, test, graph);
        trial.similarities(method.getKey(), codes, List.of(method.getValue(), graph));
      }
      SparseMatrix predicted = new DeepSrsc(training, atoms, 6, graph).codes(context, test);
      trial.similarities(SrscPaper.DEEP, predicted, List.of(srsc, graph));
    }
    return table;
  }

  /** A clustering table, with the remarks that all of this paper's need. */
  private static ClusteringTable table(ExperimentContext context, String title) {
    context.note(
        "The paper gives only the better of its two similarities, so its figure stands beside both."
            + " Inner products are kept for each row's 100 strongest partners.");
    context.note(
        "The paper does not say how its spectral baseline is built. Here it has Gaussian weights"
            + " between 100 neighbours.");
    return ClusteringTable.of(context, title);
  }

  /** Starts a column on some raw rows, with the methods that use no codes. */
  private static ClusteringTable.Trial trial(
      ClusteringTable table, String column, LabeledDataset raw, MethodConfig srsc) {
    ClusteringTable.Trial trial = table.trial(column, raw.unit(), srsc.neighbors());
    trial.controls(raw, KMeans.RESTARTS);
    trial.gaussian(GAUSSIAN, 100);
    return trial;
  }

  /** Fills a column in which every method learns from the rows that it clusters. */
  private static void cluster(
      ClusteringTable table, String column, LabeledDataset raw, MethodConfig srsc) {
    ClusteringTable.Trial trial = trial(table, column, raw, srsc);
    SrscPaper.methods(srsc)
        .forEach((name, how) -> trial.similarities(name, how.codes(table.context(), raw), how));
  }
}
