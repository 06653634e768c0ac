package io.sparsefold.reproduce;

import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.models.Method;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Tables 1, 2, 5 and 6 of Yang et al. (2017): spectral clustering on exact codes. */
final class SrscClustering {
  private SrscClustering() {}

  /** The paper's settings, but for those that it varies. */
  static MethodConfig srsc(int atoms, double gamma, int neighbors) {
    return new MethodConfig(Method.SRSC, atoms, 0.1, gamma, neighbors);
  }

  /** SRSC and its two baselines. The paper's ℓ2-RSC with γ = 1 is GraphSC with γ = 2. */
  static Map<String, MethodConfig> methods(MethodConfig srsc) {
    Map<String, MethodConfig> methods = new LinkedHashMap<>();
    methods.put("lasso", MethodConfig.lasso(srsc.atoms(), srsc.lambda()));
    methods.put("ℓ2-RSC", srsc.graphsc(2, 3));
    methods.put("SRSC", srsc);
    return methods;
  }

  /** Table 1: all rows of the first c digits of USPS. */
  static void digits(ExperimentContext run) {
    for (int c = 4; c <= 10; c += 2) {
      cluster(run, "USPS by digits", "c = " + c, usps(run).firstClasses(c), srsc(300, 0.5, 3));
    }
  }

  /** Table 2: three other data sets. */
  static void otherSets(ExperimentContext run) {
    for (String name : List.of("COIL-20", "COIL-100", "Gestures")) {
      PaperDataset set = PaperDataset.valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
      run.unlessMissing(() -> cluster(run, "Other sets", name, run.data(set), srsc(300, 0.5, 3)));
    }
  }

  /** Table 5: COIL-100 by the number of atoms. */
  static void dictionarySizes(ExperimentContext run) {
    LabeledDataset objects = run.data(PaperDataset.COIL_100);
    for (int atoms = 100; atoms <= 500; atoms += 200) {
      cluster(run, "COIL-100", "atoms = " + atoms, objects, srsc(atoms, 0.5, 3));
    }
  }

  /** Table 6: USPS by γ, and by the number of neighbours. */
  static void sensitivity(ExperimentContext run) {
    run.note("The baselines' codes keep their settings. The bare graph and the supports follow K.");
    for (int tenths = 1; tenths <= 8; tenths++) {
      cluster(run, "USPS by γ", "γ = 0." + tenths, usps(run), srsc(300, tenths / 10.0, 3));
    }
    for (int k = 3; k <= 6; k++) {
      cluster(run, "USPS by neighbours", "K = " + k, usps(run), srsc(300, 0.5, k));
    }
  }

  /** Starts a column on some raw rows, with the methods that use no codes. */
  static ClusteringTrial trial(
      ExperimentContext run, String table, String column, LabeledDataset raw, int neighbors) {
    run.note(
        "The paper gives only the better of its two similarities, so its figure stands beside both."
            + " Inner products are kept for each row's 100 strongest partners. The paper leaves its"
            + " spectral baseline open: here it has Gaussian weights between 100 neighbours.");
    var trial = new ClusteringTrial(run, table, column, raw.unit(), neighbors, KMeans.RESTARTS);
    trial.controls(raw);
    trial.gaussian("spectral, Gaussian kernel", 100);
    return trial;
  }

  private static LabeledDataset usps(ExperimentContext run) {
    return run.data(PaperDataset.USPS_TRAIN).then(run.data(PaperDataset.USPS_TEST));
  }

  /** Fills a column in which every method learns from the rows that it clusters. */
  private static void cluster(
      ExperimentContext run, String table, String column, LabeledDataset raw, MethodConfig srsc) {
    ClusteringTrial trial = trial(run, table, column, raw, srsc.neighbors());
    methods(srsc).forEach((name, method) -> trial.similarities(name, method.codes(run, raw)));
  }
}
