package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.ClusteringTable.K_MEANS;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.eval.internal.Chart;
import io.sparsefold.models.Method;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tables 2 and 3 and Figures 2 to 5 of Zheng et al. (2011): k-means on codes of faces and objects.
 */
record GraphscClustering(ExperimentContext context, PaperImages images) {
  private static final int RESTARTS = 50;
  private static final int DRAWS = 2;
  private static final int CUT_NEIGHBORS = 5;
  private static final String PCA = "PCA, k-means";
  private static final String CUT = "normalised cut";
  private static final String LASSO = "lasso";
  private static final String GRAPHSC = "GraphSC";
  private static final List<String> PUBLISHED =
      List.of(K_MEANS, PCA, CUT, LASSO + ", k-means", GRAPHSC + ", k-means");

  /**
   * On each line: the number of clusters, then accuracy and then NMI of the published rows, in %.
   */
  private static final double[][] FACES = {
    {4, 48.6, 52.3, 99.1, 100, 100, 32.5, 43.5, 98.6, 100, 100},
    {12, 41.6, 39.0, 86.4, 97.3, 97.6, 51.8, 55.4, 91.2, 98.4, 98.8},
    {20, 38.4, 36.4, 78.3, 88.4, 94.3, 56.1, 59.0, 88.6, 93.8, 97.6},
    {28, 35.4, 34.8, 78.2, 83.0, 90.5, 58.0, 61.0, 89.6, 91.1, 96.5},
    {36, 34.9, 34.6, 75.6, 77.9, 88.8, 59.7, 63.2, 88.9, 88.4, 96.2},
    {44, 33.2, 33.7, 74.2, 72.4, 86.5, 60.6, 64.1, 89.5, 85.5, 95.6},
    {52, 33.2, 33.7, 72.6, 69.6, 84.9, 62.0, 65.1, 89.1, 84.0, 95.2},
    {60, 33.1, 33.2, 71.1, 67.6, 83.8, 65.8, 65.9, 88.5, 82.5, 95.1},
    {68, 31.7, 32.9, 70.8, 60.4, 84.7, 63.3, 66.6, 88.3, 78.8, 94.9}
  };

  private static final double[][] OBJECTS = {
    {2, 89.0, 88.1, 89.5, 94.5, 98.0, 71.1, 63.2, 69.3, 83.1, 94.3},
    {4, 82.2, 85.3, 79.4, 91.9, 96.8, 79.7, 79.2, 75.0, 90.9, 96.0},
    {6, 77.7, 69.5, 77.3, 88.3, 94.5, 77.3, 69.4, 76.6, 88.7, 94.2},
    {8, 73.5, 69.9, 70.9, 83.5, 89.2, 75.9, 71.7, 73.4, 86.0, 90.4},
    {10, 72.2, 63.9, 73.1, 82.1, 89.3, 76.0, 69.2, 75.7, 85.8, 91.4},
    {12, 67.8, 68.7, 74.1, 83.2, 90.2, 75.2, 75.8, 79.1, 88.0, 92.9},
    {14, 72.2, 64.9, 70.7, 78.8, 82.5, 78.3, 73.6, 77.4, 85.7, 88.3},
    {16, 72.3, 64.2, 70.9, 76.1, 83.0, 79.2, 74.2, 77.7, 84.9, 88.9},
    {18, 62.9, 64.4, 68.8, 76.7, 81.4, 74.2, 74.6, 77.6, 85.0, 88.2},
    {20, 62.0, 63.7, 67.1, 74.5, 78.6, 73.4, 74.7, 77.3, 84.5, 86.8}
  };

  /** Table 2 and Figure 2. */
  static void faces(ExperimentContext context) {
    new GraphscClustering(context, PaperImages.pie(context)).byClusters(FACES);
  }

  /** Table 3 and Figure 3. */
  static void objects(ExperimentContext context) {
    new GraphscClustering(context, PaperImages.coil(context)).byClusters(OBJECTS);
  }

  /** Figures 4 and 5. */
  static void sweeps(ExperimentContext context) {
    PaperImages.each(context, set -> new GraphscClustering(context, set).bySettings());
  }

  private void byClusters(double[][] paper) {
    int draws = context.fullOrQuick(DRAWS, 1);
    context.note(
        ("Codes are learned once for each seed, on all images: a few classes have fewer images than"
                + " there are atoms. Each seed then draws %d sets of c classes; the paper draws 20.")
            .formatted(draws));
    ClusteringTable table = ClusteringTable.of(context, images.name());
    List<double[]> lines = Stream.of(paper).limit(context.fullOrQuick(paper.length, 2)).toList();
    for (double[] line : lines) {
      int clusters = (int) line[0];
      String column = "c = " + clusters;
      int classes = images.raw().classes();
      SplittableRandom random = new SplittableRandom(31 * context.seed() + clusters);
      for (int draw = 0; draw < (clusters < classes ? draws : 1); draw++) {
        compare(table, column, Shuffle.sample(classes, clusters, random), settings(1, 3));
      }
      for (int m = 0; m < PUBLISHED.size(); m++) {
        double nmi = line[1 + PUBLISHED.size() + m];
        table.published(PUBLISHED.get(m), List.of(column), fraction(line[1 + m]), fraction(nmi));
      }
    }
    table.draw(PUBLISHED, "clusters", lines.stream().map(line -> line[0]).toList());
  }

  private void bySettings() {
    context.note("The paper prints these results only as curves, so no published figure is given.");
    int[] classes = IntStream.range(0, images.raw().classes()).toArray();
    ClusteringTable table = ClusteringTable.of(context, images.name() + ", k = 3");
    List<Double> alphas =
        context.fullOrQuick(List.of(0.01, 0.1, 1.0, 10.0, 100.0), List.of(0.1, 1.0));
    for (double alpha : alphas) {
      compare(table, "α = " + ResultTable.plain(alpha), classes, settings(alpha, 3));
    }
    table.draw(PUBLISHED, "α", alphas).forEach(Chart::logX);
    table = ClusteringTable.of(context, images.name() + ", α = 1");
    List<Integer> counts = IntStream.rangeClosed(2, context.fullOrQuick(10, 3)).boxed().toList();
    for (int k : counts) {
      compare(table, "k = " + k, classes, settings(1, k));
    }
    table.draw(PUBLISHED, "neighbours", counts);
  }

  private void compare(ClusteringTable table, String column, int[] classes, MethodConfig graphsc) {
    context.note(
        "The paper leaves these open: β is 0.1 (λ = 0.05), PCA is not centred, rows and codes are"
            + " scaled to length 1, and the normalised cut has Gaussian weights between 5 neighbours.");
    LabeledDataset all = images.reduced(context, false);
    LabeledDataset data = all.only(classes);
    int restarts = context.fullOrQuick(RESTARTS, 5);
    ClusteringTable.Trial trial = table.trial(column, data, graphsc.neighbors());
    trial.controls(images.raw().only(classes), restarts);
    trial.kMeans(PCA, data.rows(), restarts, images.components());
    trial.gaussian(CUT, CUT_NEIGHBORS);
    for (MethodConfig config : List.of(graphsc.lasso(), graphsc)) {
      String method = config.method().usesGraph() ? GRAPHSC : LASSO;
      SparseMatrix codes = config.codes(context, all).select(all.rowsOf(classes));
      trial.kMeans(method + ", k-means", LabeledDataset.unit(codes), restarts, config);
      trial.similarities(method, codes, config);
    }
  }

  private MethodConfig settings(double alpha, int neighbors) {
    return new MethodConfig(Method.GRAPHSC, images.atoms(), 0.05, alpha, neighbors);
  }

  private static double fraction(double percent) {
    return Math.round(10 * percent) / 1000.0;
  }
}
