package io.sparsefold.clustering.internal.classify;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The settings of a classification of rows or images, as {@code Classifier.Builder} has them. */
public record ClassifierConfig(
    ClassifierKind kind,
    @Nullable Model model,
    Teacher teacher,
    boolean exact,
    boolean baselines,
    boolean predictor,
    @Nullable String unlabelled,
    ValidationProtocol protocol,
    @Nullable Double cost,
    @Nullable Integer layers,
    @Nullable Integer epochs) {
  /** Refuses, before the long work, what cannot be scored, and warns of what cannot be learned. */
  public KnownLabels known(
      String data, Labels training, int testRows, @Nullable Labels test, ExecutionContext context) {
    KnownLabels known = KnownLabels.of(data, training, testRows, test, unlabelled);
    protocol.splits(known);
    List<String> unseen = known.unseen();
    if (!unseen.isEmpty()) {
      context
          .listener()
          .warning(
              "%d of the test labels, such as %s, are on no training row, and count as errors"
                  .formatted(unseen.size(), unseen.get(0)));
    }
    long lone = IntStream.of(Split.classSizes(known.shown())).filter(size -> size == 1).count();
    if (lone > 0 && protocol.perClass() == null && known.scorable().length == 0) {
      context
          .listener()
          .warning(
              ("%d of the classes have one labelled row, which cross-validation must get wrong, so"
                      + " the accuracy is too low: label more rows, or give `test` and `testLabels`")
                  .formatted(lone));
    }
    return known;
  }

  /** The SVM on some features, with the cost if one was given. */
  public LinearSvm svm(Matrix features, KnownLabels known, ExecutionContext context) {
    LinearSvm svm = new LinearSvm(features, known.training(), protocol.seed(), context);
    return cost == null ? svm : svm.withCost(cost);
  }
}
