package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.ClusteringTable.K_MEANS;
import static io.sparsefold.reproduce.SrscPaper.GAUSSIAN;
import static io.sparsefold.reproduce.SrscPaper.L2;
import static io.sparsefold.reproduce.SrscPaper.LASSO;
import static io.sparsefold.reproduce.SrscPaper.SETTINGS;
import static io.sparsefold.reproduce.SrscPaper.SRSC;

import java.util.List;

/** Tables 1, 2, 5 and 6 of Yang et al. (2017): clustering the rows that were learned from. */
final class SrscClustering {
  private SrscClustering() {}

  /** Table 1: the first c digits of USPS. */
  static void digits(ExperimentContext context, ExperimentResult result) {
    ClusteringTable table =
        SrscPaper.table(context, result, "USPS, all rows of the first c digits");
    List<Integer> counts = List.of(4, 6, 8, 10);
    List<String> columns = counts.stream().map(c -> "c = " + c).toList();
    for (int c = 0; c < counts.size(); c++) {
      LabeledDataset digits = usps(context).firstClasses(counts.get(c));
      SrscPaper.cluster(context, table, columns.get(c), digits, SETTINGS);
    }
    table.published(K_MEANS, columns, .9243, .7782, .7130, .6845, .7294, .6851, .6878, .6312);
    table.published(GAUSSIAN, columns, .4514, .4160, .4325, .4865, .4227, .4811, .4041, .4765);
    table.publishedBetter(LASSO, columns, .9869, .9429, .7781, .8507, .8163, .8669, .8178, .8321);
    table.publishedBetter(L2, columns, .9869, .9429, .7781, .8507, .8163, .8669, .8287, .8398);
    table.publishedBetter(SRSC, columns, .9880, .9467, .9723, .9135, .9645, .9027, .8293, .8471);
  }

  /** Table 2: three other data sets. */
  static void otherSets(ExperimentContext context, ExperimentResult result) {
    ClusteringTable table = SrscPaper.table(context, result, "Objects and gestures");
    List<PaperDataset> sets =
        List.of(PaperDataset.COIL_20, PaperDataset.COIL_100, PaperDataset.GESTURES);
    for (PaperDataset set : sets) {
      result.unlessMissing(
          () -> SrscPaper.cluster(context, table, set.title(), context.data(set), SETTINGS));
    }
    List<String> columns = sets.stream().map(PaperDataset::title).toList();
    table.published(K_MEANS, columns, .6274, .7533, .5221, .7633, .3868, .1191);
    table.published(GAUSSIAN, columns, .3347, .5667, .2372, .5410, .3375, .1300);
    table.publishedBetter(LASSO, columns, .9903, .9879, .6979, .8837, .4003, .1164);
    table.publishedBetter(L2, columns, .9903, .9879, .6979, .8837, .4023, .1164);
    table.publishedBetter(SRSC, columns, .9944, .9933, .7267, .8876, .4123, .1187);
  }

  /** Table 5: COIL-100 by the number of atoms. */
  static void dictionarySizes(ExperimentContext context, ExperimentResult result) {
    LabeledDataset objects = context.data(PaperDataset.COIL_100);
    ClusteringTable table = SrscPaper.table(context, result, "COIL-100");
    for (int atoms : SrscPaper.SIZES) {
      SrscPaper.cluster(context, table, atoms + " atoms", objects, SETTINGS.withAtoms(atoms));
    }
    List<String> columns = SrscPaper.SIZES.stream().map(atoms -> atoms + " atoms").toList();
    table.published(K_MEANS, columns.subList(0, 1), .5221, .7633);
    table.published(GAUSSIAN, columns.subList(0, 1), .2372, .5410);
    table.publishedBetter(LASSO, columns, .7010, .8834, .6979, .8837, .6979, .8839);
    table.publishedBetter(L2, columns, .7010, .8834, .6979, .8837, .6979, .8839);
    table.publishedBetter(SRSC, columns, .7344, .8950, .7267, .8876, .7117, .8856);
  }

  /** Table 6: USPS by γ, and by the number of neighbours. */
  static void sensitivity(ExperimentContext context, ExperimentResult result) {
    LabeledDataset digits = usps(context);
    result.note(
        "As in the paper, the baselines' codes keep their default settings in every column. The"
            + " bare graph and every support similarity follow K.");
    double[][] byGamma = {
      {.1, .8229, .8370}, {.2, .8261, .8439}, {.3, .8251, .8441}, {.4, .8258, .8455},
      {.5, .8293, .8471}, {.6, .8273, .8481}, {.7, .8279, .8489}, {.8, .8282, .8479}
    };
    ClusteringTable table = SrscPaper.table(context, result, "USPS by γ");
    for (double[] one : byGamma) {
      column(context, table, "γ = " + one[0], digits, SETTINGS.withGamma(one[0]), one);
    }
    double[][] byNeighbors = {
      {3, .8293, .8471}, {4, .8216, .8487}, {5, .8243, .8535}, {6, .8462, .7995}
    };
    table = SrscPaper.table(context, result, "USPS by neighbours");
    for (double[] one : byNeighbors) {
      int neighbors = (int) one[0];
      column(context, table, "K = " + neighbors, digits, SETTINGS.withNeighbors(neighbors), one);
    }
  }

  private static LabeledDataset usps(ExperimentContext context) {
    return context.data(PaperDataset.USPS_TRAIN).then(context.data(PaperDataset.USPS_TEST));
  }

  private static void column(
      ExperimentContext context,
      ClusteringTable table,
      String name,
      LabeledDataset data,
      MethodConfig srsc,
      double[] paper) {
    SrscPaper.cluster(context, table, name, data, srsc);
    List<String> column = List.of(name);
    table.published(K_MEANS, column, .6878, .6312);
    table.published(GAUSSIAN, column, .4041, .4765);
    table.publishedBetter(LASSO, column, .8178, .8321);
    table.publishedBetter(L2, column, .8287, .8398);
    table.publishedBetter(SRSC, column, paper[1], paper[2]);
  }
}
