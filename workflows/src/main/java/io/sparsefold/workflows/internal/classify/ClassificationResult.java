package io.sparsefold.workflows.internal.classify;

import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.eval.internal.classify.LabelPredictor;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How the classifiers did. The first line is the one whose predictions are written.
 *
 * @param scoredOn what the accuracies were measured on, in words
 */
public record ClassificationResult(KnownLabels answers, String scoredOn, List<Line> lines) {
  /**
   * One kind of feature, and its score.
   *
   * @param codingSeconds for images, the time that their patches took to code
   */
  public record Line(
      String features, ValidationProtocol.Score score, @Nullable Double codingSeconds) {}

  /** How many times as long the second line's coding took as the first's, if both were timed. */
  public @Nullable Double speedup() {
    Double first = lines.get(0).codingSeconds();
    Double last = lines.get(lines.size() - 1).codingSeconds();
    return lines.size() < 2 || first == null || last == null ? null : last / first;
  }

  /** Writes the class of each test row or, without any, of each row, beside its given label. */
  void writePredictions(Path file, String idName, IntFunction<Object> ids) {
    int[] labels = answers.labels();
    int[] predicted = lines.get(0).score().predicted();
    int first = answers.training() < labels.length ? answers.training() : 0;
    TableWriter.write(
        file,
        List.of(idName, "predicted", "label"),
        IntStream.range(first, labels.length)
            .mapToObj(
                i -> Arrays.asList(ids.apply(i - first), name(predicted[i]), name(labels[i]))));
  }

  private String name(int label) {
    return label == LabelPredictor.UNKNOWN ? "" : answers.classes().get(label);
  }
}
