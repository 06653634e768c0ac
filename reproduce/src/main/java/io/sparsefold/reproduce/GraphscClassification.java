package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.MethodConfig.lasso;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.core.Dataset;
import io.sparsefold.workflows.Classification;
import io.sparsefold.workflows.Classifier;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Table 1 of Zheng et al. (2011): a linear SVM on USPS, by the size of the training set. */
record GraphscClassification(ExperimentContext run, LabeledDataset training) {
  private static final int ROWS_TO_CHOOSE_GRAPH = 1000;
  private static final double COST_WHILE_CHOOSING = 4;

  static void run(ExperimentContext run) {
    run.note(
        "Settings are chosen by 5-fold cross-validation among the first seed's training rows, from"
            + " the paper's values, but one at a time: each climbs until a value does worse, where"
            + " the paper tries every pair. α and k are chosen on at most 1,000 rows.");
    LabeledDataset all = run.whole(PaperDataset.USPS_TRAIN);
    Dataset test = run.data(PaperDataset.USPS_TEST).dataset();
    for (int size : run.fullOrQuick(List.of(100, 500, 1000, 2000, 5000, 7291), List.of(100, 500))) {
      String column = "m = " + size;
      run.progress(column);
      MethodConfig best = on(run.first(), all, size).choose();
      run.note(
          "For %s, cross-validation chose %d atoms, β = %s, α = %s and k = %d."
              .formatted(column, best.atoms(), 2 * best.lambda(), best.gamma(), best.neighbors()));
      GraphscClassification trial = on(run, all, size);
      Dataset training = trial.training.dataset();
      Classification plain =
          trial
              .svm(lasso(best.atoms(), best.lambda()))
              .baselines(true)
              .build()
              .classify(training, test);
      run.table("USPS by training rows: test error in %")
          .add("input", column, 100 - 100 * plain.scores().get(1).accuracy())
          .add("lasso", column, 100 - 100 * plain.accuracy())
          .add(
              "GraphSC",
              column,
              100 - 100 * trial.svm(best).build().classify(training, test).accuracy());
    }
  }

  private static GraphscClassification on(ExperimentContext run, LabeledDataset all, int size) {
    return new GraphscClassification(run, all.sample(size, run.seed()));
  }

  private MethodConfig choose() {
    int atoms = climb(Stream.of(32, 64, 128, 256, 512).map(size -> lasso(size, 0.05))).atoms();
    MethodConfig lasso = climb(Stream.of(0.05, 0.1, 0.15, 0.2, 0.25).map(l -> lasso(atoms, l)));
    GraphscClassification few = on(run, training, ROWS_TO_CHOOSE_GRAPH);
    double alpha =
        few.climb(Stream.of(0.01, 0.1, 1.0, 10.0, 100.0).map(a -> lasso.graphsc(a, 3))).gamma();
    return few.climb(IntStream.rangeClosed(2, 10).mapToObj(k -> lasso.graphsc(alpha, k)));
  }

  /** The last candidate before one that validates worse than the best so far. */
  private MethodConfig climb(Stream<MethodConfig> candidates) {
    List<MethodConfig> all = candidates.toList();
    int best = 0;
    for (int c = 1; c < all.size() && accuracy(all.get(c)) >= accuracy(all.get(best)); c++) {
      best = accuracy(all.get(c)) > accuracy(all.get(best)) ? c : best;
    }
    return all.get(best);
  }

  private double accuracy(MethodConfig config) {
    Supplier<Double> folds =
        () -> svm(config).cost(COST_WHILE_CHOOSING).build().classify(training.dataset()).accuracy();
    return run.cached(Double.class, folds, config, training.name());
  }

  private Classifier.Builder svm(MethodConfig config) {
    Classifier.Builder svm = run.configure(Classifier.builder()).classifier(ClassifierKind.SVM);
    return svm.model(config.model(run, training)).baselines(false);
  }
}
