package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.LabelPredictor;
import io.sparsefold.clustering.internal.classify.LabelSplit;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Table 1 of Zheng et al. (2011): a linear SVM on USPS, by the size of the training set. */
record GraphscClassification(ExperimentContext context, LabeledDataset training) {
  private static final List<Integer> SIZES = List.of(100, 500, 1000, 2000, 5000, 7291);
  private static final int ROWS_TO_CHOOSE_GRAPH = 1000;
  private static final double COST_WHILE_CHOOSING = 4;

  static void run(ExperimentContext context) {
    context.note(
        "Settings are chosen by 5-fold cross-validation among the first seed's training rows, from"
            + " the paper's values, but one at a time: each climbs until a value does worse, where"
            + " the paper tries every pair. α and k are chosen on at most 1,000 rows.");
    LabeledDataset all = context.whole(PaperDataset.USPS_TRAIN);
    LabeledDataset test = context.data(PaperDataset.USPS_TEST);
    ResultTable errors = context.table("USPS test error, %", "features");
    ResultTable chosen = context.table("Settings that cross-validation chose", "setting");
    List<Integer> sizes = context.fullOrQuick(SIZES, SIZES.subList(0, 2));
    for (int size : sizes) {
      String column = "m = " + size;
      context.progress(column);
      MethodConfig config = on(context.first(), all, size).choose();
      if (context.seed() == context.settings().seed()) {
        chosen.measured("atoms", column, config.atoms()).measured("β", column, 2 * config.lambda());
        chosen.measured("α", column, config.gamma()).measured("k", column, config.neighbors());
      }
      GraphscClassification run = on(context, all, size);
      errors.measured("input", column, run.error(run.training.then(test).rows(), test));
      errors.measured("lasso", column, run.error(run.codes(config.lasso(), test), test));
      errors.measured("GraphSC", column, run.error(run.codes(config, test), test));
    }
    List<String> columns = sizes.stream().map(size -> "m = " + size).toList();
    errors.published("input", columns, 18.3, 11.6, 9.9, 8.6, 7.7, 6.2);
    errors.published("lasso", columns, 20.4, 12.0, 9.6, 8.2, 7.1, 5.5);
    errors.published("GraphSC", columns, 16.8, 9.8, 8.0, 7.4, 6.4, 5.0);
  }

  private static GraphscClassification on(ExperimentContext context, LabeledDataset all, int size) {
    return new GraphscClassification(context, all.sample(size, context.seed()));
  }

  private MethodConfig choose() {
    int atoms = climb(Stream.of(32, 64, 128, 256, 512).map(size -> lasso(size, 0.05))).atoms();
    MethodConfig lasso = climb(Stream.of(0.05, 0.1, 0.15, 0.2, 0.25).map(l -> lasso(atoms, l)));
    GraphscClassification few = on(context, training, ROWS_TO_CHOOSE_GRAPH);
    MethodConfig tied =
        few.climb(Stream.of(0.01, 0.1, 1.0, 10.0, 100.0).map(a -> lasso.with(Method.GRAPHSC, a)));
    return few.climb(IntStream.rangeClosed(2, 10).mapToObj(tied::withNeighbors));
  }

  private static MethodConfig lasso(int atoms, double lambda) {
    return new MethodConfig(Method.LASSO, atoms, lambda, 0, 3);
  }

  /** The last candidate before one that validates worse than the best so far. */
  private MethodConfig climb(Stream<MethodConfig> candidates) {
    List<MethodConfig> all = candidates.toList();
    MethodConfig best = all.get(0);
    double highest = -1;
    for (MethodConfig candidate : all) {
      double accuracy =
          context.cached(Double.class, () -> validate(candidate), candidate, training.name());
      if (accuracy < highest) {
        break;
      }
      best = accuracy > highest ? candidate : best;
      highest = accuracy;
    }
    return best;
  }

  private double validate(MethodConfig config) {
    LabelPredictor svm = svm(config.codes(context, training)).withCost(COST_WHILE_CHOOSING);
    return LabelSplit.folds(training.labels(), 5, new SplittableRandom(context.seed())).stream()
        .mapToDouble(
            s -> s.accuracy(training.labels(), svm.predict(s.shown(), context.execution())))
        .average()
        .orElseThrow();
  }

  private Matrix codes(MethodConfig config, LabeledDataset test) {
    Matrix solved = config.codes(context, training, test, GraphMode.REFERENCE);
    return LabeledDataset.stacked(config.codes(context, training), solved);
  }

  /** The test error in percent, given the features of the training rows and then the test rows. */
  private double error(Matrix features, LabeledDataset test) {
    int[] truth = training.then(test).labels();
    LabelSplit split =
        LabelSplit.hiding(truth, IntStream.range(training.size(), truth.length).toArray());
    int[] predicted = svm(features).predict(split.shown(), context.execution());
    return 100 * (1 - split.accuracy(truth, predicted));
  }

  private LinearSvm svm(Matrix features) {
    return LinearSvm.of(features, training.size(), context.seed(), context.execution());
  }
}
