package io.sparsefold.workflows;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Classifier} predicted, and how well it and its baselines scored.
 *
 * @param classifier the kind that made the predictions; never {@code AUTO}
 * @param classes by value if all are numbers, and otherwise by spelling
 * @param rows the number of training rows or images
 * @param scoredOn what the accuracies were measured on, in words
 * @param scores that of the classifier that made the predictions, and then those of its baselines
 * @param ids those of the test rows or, without any, of all rows; none if they go by number
 * @param predictions the class of each of those rows, found while its label was hidden
 * @param labels their given labels, or empty strings
 * @param model what coded the rows or patches; with {@link Classifier.Builder#predictor}, it
 *     classifies new ones
 */
public record Classification(
    ClassifierKind classifier,
    List<String> classes,
    int rows,
    int testRows,
    String scoredOn,
    List<Score> scores,
    String idColumn,
    List<String> ids,
    List<String> predictions,
    List<String> labels,
    Model model) {
  /**
   * How one classifier did.
   *
   * @param features what it read, in words
   * @param accuracy the mean over the folds or draws
   * @param deviation the standard deviation over them, or null if there is only one
   * @param codingSeconds for images, the processor time that their patches took to code
   */
  public record Score(
      String features,
      double accuracy,
      @Nullable Double deviation,
      @Nullable Double codingSeconds) {}

  /** The accuracy of the classifier that made the predictions. */
  public double accuracy() {
    return scores.get(0).accuracy;
  }

  /** For images that both coded, the exact solver's coding time over the encoder's. */
  public OptionalDouble encoderSpeedup() {
    double ratio = seconds(ImageClassification.SOLVER) / seconds(ImageClassification.ENCODER);
    return ratio > 0 && Double.isFinite(ratio) ? OptionalDouble.of(ratio) : OptionalDouble.empty();
  }

  /** Writes the predictions as CSV, each beside its row's id or number and its label. */
  public void write(Path file) {
    IntFunction<List<?>> line =
        i -> List.of(ids.isEmpty() ? i + 1 : ids.get(i), predictions.get(i), labels.get(i));
    List<String> header = List.of(idColumn, "predicted", "label");
    TableWriter.write(file, header, IntStream.range(0, labels.size()).mapToObj(line));
  }

  private double seconds(String coder) {
    return scores.stream()
        .filter(one -> one.features.equals(coder))
        .mapToDouble(one -> Objects.requireNonNullElse(one.codingSeconds, 0.0))
        .sum();
  }
}
