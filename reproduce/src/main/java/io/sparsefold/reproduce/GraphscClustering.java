package io.sparsefold.reproduce;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.eval.internal.Page;
import java.util.List;
import java.util.SplittableRandom;

/** Tables 2 and 3 and Figures 2 to 5 of Zheng et al. (2011): k-means on codes of images. */
record GraphscClustering(ExperimentContext run, PaperImages images) {
  /** Table 2 and Figure 2. */
  static void faces(ExperimentContext run) {
    new GraphscClustering(run, PaperImages.pie(run, false)).byClusters(4, 8);
  }

  /** Table 3 and Figure 3. */
  static void objects(ExperimentContext run) {
    new GraphscClustering(run, PaperImages.coil(run, false)).byClusters(2, 2);
  }

  /** Figures 4 and 5, for which the paper gives only curves. */
  static void sweeps(ExperimentContext run) {
    PaperImages.each(run, false, set -> new GraphscClustering(run, set).bySettings());
  }

  private void byClusters(int fewest, int step) {
    run.note(
        "Codes are learned once for each seed, on all images: a few classes have fewer images than"
            + " there are atoms. Each seed then draws 2 sets of c classes; the paper draws 20.");
    int classes = images.raw().classes();
    for (int c = fewest; c <= classes; c += step) {
      SplittableRandom random = new SplittableRandom(31 * run.seed() + c);
      for (int draw = 0; draw < (c < classes ? 2 : 1); draw++) {
        compare(images.name(), "c = " + c, images.raw().randomClasses(c, random), 1, 3);
      }
    }
  }

  private void bySettings() {
    int[] all = images.raw().where(label -> true);
    for (double alpha : run.fullOrQuick(List.of(0.01, 0.1, 1.0, 10.0, 100.0), List.of(0.1, 1.0))) {
      compare(images.name() + ", k = 3", "α = " + Page.number(alpha), all, alpha, 3);
    }
    for (int k = 2; k <= run.fullOrQuick(10, 3); k++) {
      compare(images.name() + ", α = 1", "k = " + k, all, 1, k);
    }
  }

  private void compare(String table, String column, int[] chosen, double alpha, int neighbors) {
    run.note(
        "The paper leaves these open: β is 0.1 (λ = 0.05), PCA is not centred, rows and codes are"
            + " scaled to length 1, and the normalised cut has Gaussian weights between 5 neighbours.");
    LabeledDataset all = images.reduced();
    LabeledDataset data = all.select(chosen);
    var trial = new ClusteringTrial(run, table, column, data, neighbors, run.fullOrQuick(50, 5));
    trial.controls(images.raw().select(chosen));
    trial.byCodes("PCA, k-means", data.rows());
    trial.gaussian("normalised cut", 5);
    for (MethodConfig config : List.of(images.lasso(), images.lasso().graphsc(alpha, neighbors))) {
      String method = config.method().usesGraph() ? "GraphSC" : "lasso";
      SparseMatrix codes = config.codes(run, all).select(chosen);
      trial.byCodes(method + ", k-means", codes);
      trial.similarities(method, codes);
    }
  }
}
