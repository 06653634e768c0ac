package io.sparsefold.reproduce;

import io.sparsefold.clustering.internal.classify.LabelPredictor;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.Split;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Table 1 of Zheng et al. (2011): a linear SVM on USPS, by the size of the training set. */
record GraphscClassification(ExperimentContext context, LabeledDataset test) {
  private static final List<Integer> SIZES = List.of(100, 500, 1000, 2000, 5000, 7291);
  private static final int ROWS_TO_CHOOSE_GRAPH = 1000;
  private static final double COST_WHILE_CHOOSING = 4;

  static void run(ExperimentContext context, ExperimentResult result) {
    result.note(
        ("Settings are chosen by 5-fold cross-validation among the first seed's training rows, from"
                + " the paper's values, but one at a time: each climbs until a value does worse,"
                + " where the paper tries every pair. α and k are chosen on at most %d rows.")
            .formatted(ROWS_TO_CHOOSE_GRAPH));
    LabeledDataset all = context.whole(PaperDataset.USPS_TRAIN);
    GraphscClassification experiment =
        new GraphscClassification(context, context.data(PaperDataset.USPS_TEST));
    ResultTable errors = result.table("USPS test error, %", "features");
    ResultTable chosen = result.table("Settings that cross-validation chose", "setting");
    List<Integer> sizes = context.fullOrQuick(SIZES, SIZES.subList(0, 2));
    List<String> columns = sizes.stream().map(size -> "m = " + size).toList();
    for (int m = 0; m < sizes.size(); m++) {
      context.progress("training sets", m, sizes.size());
      String column = columns.get(m);
      MethodConfig config = experiment.choose(all.sample(sizes.get(m), context.seeds()[0]));
      chosen.measured("atoms", column, config.atoms()).measured("β", column, 2 * config.lambda());
      chosen.measured("α", column, config.gamma()).measured("k", column, config.neighbors());
      for (long seed : context.seeds()) {
        LabeledDataset training = all.sample(sizes.get(m), seed);
        errors.measured("input", column, experiment.inputError(training, seed));
        errors.measured("lasso", column, experiment.error(config.lasso(), training, seed));
        errors.measured("GraphSC", column, experiment.error(config, training, seed));
      }
    }
    errors.published("input", columns, 18.3, 11.6, 9.9, 8.6, 7.7, 6.2);
    errors.published("lasso", columns, 20.4, 12.0, 9.6, 8.2, 7.1, 5.5);
    errors.published("GraphSC", columns, 16.8, 9.8, 8.0, 7.4, 6.4, 5.0);
  }

  private MethodConfig choose(LabeledDataset training) {
    MethodConfig start = new MethodConfig(Method.LASSO, 32, 0.05, 0, 3);
    MethodConfig sized =
        climb(training, IntStream.of(32, 64, 128, 256, 512).mapToObj(start::withAtoms));
    MethodConfig lasso =
        climb(training, Stream.of(0.05, 0.1, 0.15, 0.2, 0.25).map(sized::withLambda));
    LabeledDataset few = training.sample(ROWS_TO_CHOOSE_GRAPH, context.seeds()[0]);
    MethodConfig tied =
        climb(few, Stream.of(0.01, 0.1, 1.0, 10.0, 100.0).map(a -> lasso.with(Method.GRAPHSC, a)));
    return climb(few, IntStream.rangeClosed(2, 10).mapToObj(tied::withNeighbors));
  }

  /** The last candidate before one that validates worse than the best so far. */
  private MethodConfig climb(LabeledDataset training, Stream<MethodConfig> candidates) {
    List<MethodConfig> all = candidates.toList();
    MethodConfig best = all.get(0);
    for (MethodConfig candidate : all) {
      double gain = validated(candidate, training) - validated(best, training);
      if (gain < 0) {
        break;
      }
      best = gain > 0 ? candidate : best;
    }
    return best;
  }

  private double validated(MethodConfig config, LabeledDataset training) {
    long seed = context.seeds()[0];
    return context.cached(
        Double.class,
        () -> {
          Matrix codes = config.codes(context, training, seed);
          LabelPredictor svm =
              new LinearSvm(codes, codes.rows(), seed, context.execution())
                  .withCost(COST_WHILE_CHOOSING);
          return Split.folds(training.labels(), 5, new SplittableRandom(seed)).stream()
              .mapToDouble(
                  s -> s.accuracy(training.labels(), svm.predict(s.shown(), context.execution())))
              .average()
              .orElseThrow();
        },
        config,
        training.name());
  }

  private double inputError(LabeledDataset training, long seed) {
    return error(training.then(test).rows(), training, seed);
  }

  private double error(MethodConfig config, LabeledDataset training, long seed) {
    Matrix testCodes = config.codes(context, training, test, GraphMode.REFERENCE, seed);
    return error(
        LabeledDataset.stacked(config.codes(context, training, seed), testCodes), training, seed);
  }

  /** The test error in percent, given the features of the training rows and then the test rows. */
  private double error(Matrix features, LabeledDataset training, long seed) {
    int[] truth = training.then(test).labels();
    Split split = Split.hiding(truth, IntStream.range(training.size(), truth.length).toArray());
    LabelPredictor svm = new LinearSvm(features, training.size(), seed, context.execution());
    return 100 * (1 - split.accuracy(truth, svm.predict(split.shown(), context.execution())));
  }
}
