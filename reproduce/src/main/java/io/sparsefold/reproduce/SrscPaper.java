package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.cluster.KMeans;
import io.sparsefold.models.Method;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The settings and the methods that all experiments of Yang et al. (2017) share. */
final class SrscPaper {
  static final MethodConfig SETTINGS = new MethodConfig(Method.SRSC, 300, 0.1, 0.5, 3);
  static final List<Integer> SIZES = List.of(100, 300, 500);
  static final String GAUSSIAN = "spectral, Gaussian kernel";
  static final String LASSO = "lasso";
  static final String L2 = "ℓ2-RSC";
  static final String SRSC = "SRSC";
  static final String DEEP = "Deep-SRSC";

  private static final int GAUSSIAN_NEIGHBORS = 100;

  private SrscPaper() {}

  /** SRSC and its two baselines. The paper's ℓ2-RSC with γ = 1 is GraphSC with γ = 2. */
  static Map<String, MethodConfig> methods(MethodConfig srsc) {
    Map<String, MethodConfig> methods = new LinkedHashMap<>();
    methods.put(LASSO, srsc.lasso());
    methods.put(L2, SETTINGS.withAtoms(srsc.atoms()).with(Method.GRAPHSC, 2));
    methods.put(SRSC, srsc);
    return methods;
  }

  /** A clustering table, with the remarks that all of this paper's need. */
  static ClusteringTable table(ExperimentContext context, ExperimentResult result, String title) {
    result.note(
        "The paper gives only the better of its two similarities, so its figure stands beside both."
            + " Inner products are kept for each row's 100 strongest partners.");
    result.note(
        "The paper does not say how its spectral baseline is built. Here it has Gaussian weights"
            + " between 100 neighbours.");
    return new ClusteringTable(context, result, title);
  }

  /** Starts a run on some raw rows, with the methods that use no codes. */
  static ClusteringTable.ClusteringRun trial(
      ExperimentContext context,
      ClusteringTable table,
      String column,
      LabeledDataset raw,
      MethodConfig srsc,
      long seed) {
    ClusteringTable.ClusteringRun trial =
        table.trial(column, raw.unit(context.execution()), srsc.neighbors(), seed);
    trial.controls(raw, KMeans.RESTARTS);
    trial.gaussian(GAUSSIAN, GAUSSIAN_NEIGHBORS);
    return trial;
  }

  /** Fills a column in which every method learns from the rows that it clusters. */
  static void cluster(
      ExperimentContext context,
      ClusteringTable table,
      String column,
      LabeledDataset raw,
      MethodConfig srsc) {
    long[] seeds = context.seeds();
    for (int s = 0; s < seeds.length; s++) {
      long seed = seeds[s];
      context.progress(column, s, seeds.length);
      ClusteringTable.ClusteringRun trial = trial(context, table, column, raw, srsc, seed);
      methods(srsc)
          .forEach(
              (name, config) ->
                  trial.similarities(name, () -> config.codes(context, raw, seed), config));
    }
  }
}
