package io.sparsefold.clustering.internal.classify;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the softmax temperature at which a classifier's held-out scores are most likely (Guo et al.
 * 2017). Targets are smoothed as by Platt (1999), so that a few rows never yield certainty.
 */
final class TemperatureScaling {
  private static final double MAX_INVERSE_TEMPERATURE = 1000;
  private static final int BISECTIONS = 30;

  private record HeldOut(float[] scores, int label) {}

  private TemperatureScaling() {}

  /**
   * The inverse temperature; 0, which makes all classes equally likely, if no row can be held out.
   */
  static double fit(
      InductiveClassifier classifier, int[] labels, long seed, ExecutionContext context) {
    int classes = Partitions.sizes(labels).length;
    List<HeldOut> rows = new ArrayList<>();
    for (LabelSplit fold : LabelSplit.validation(labels, seed)) {
      int[] shown = Arrays.copyOf(Partitions.sizes(fold.shown()), classes);
      if (IntStream.of(fold.scored()).anyMatch(row -> shown[labels[row]] > 0)) {
        float[][] scores = classifier.heldOutScores(fold, classes, context);
        IntStream.range(0, scores.length)
            .mapToObj(i -> new HeldOut(scores[i], labels[fold.scored()[i]]))
            .filter(row -> shown[row.label] > 0)
            .forEach(rows::add);
      }
    }
    double low = 0;
    double high = MAX_INVERSE_TEMPERATURE;
    for (int step = 0; step < BISECTIONS; step++) {
      double middle = (low + high) / 2;
      if (rows.stream().mapToDouble(row -> derivative(row, middle, rows.size())).sum() < 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /**
   * The derivative of one row's cross-entropy in the inverse temperature, in which it is convex.
   */
  private static double derivative(HeldOut row, double inverseTemperature, int count) {
    double[] probabilities = StoredPredictor.softmax(row.scores, inverseTemperature);
    double doubt = 1.0 / (count + 2);
    double sum = 0;
    for (int c = 0; c < probabilities.length; c++) {
      double target = c == row.label ? 1 - doubt : doubt / (probabilities.length - 1);
      sum += (probabilities[c] - target) * row.scores[c];
    }
    return sum;
  }
}
