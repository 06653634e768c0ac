package io.sparsefold.workflows;

import java.util.Objects;
import io.sparsefold.clustering.internal.classify.ClassifierConfig;
import java.util.Comparator;
import java.util.OptionalDouble;
import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.classify.ClassifierComparison;
import io.sparsefold.clustering.internal.classify.KnownLabels;
import io.sparsefold.clustering.internal.classify.LabelPredictor;
import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a {@link Classifier} predicted, and how well it and its baselines scored. */
public final class Classification {
  private final ClassifierComparison comparison;
  private final KnownLabels known;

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

  Classification(ClassifierComparison comparison, ClassifierConfig config, Listener listener) { comparison.warnIfBeaten(config, listener);
    this.comparison = comparison;
    this.known = comparison.known();
  }

  /** The kind of classifier that made the predictions; never {@code AUTO}. */
  public ClassifierKind classifier() {
    return comparison.entries().get(0).candidate().kind();
  }

  /** The classes: by value if all are numbers, and otherwise by spelling. */
  public List<String> classes() {
    return known.classes();
  }

  /** The number of training rows or images. */
  public int rows() {
    return known.training();
  }

  /** The number of test rows or images. */
  public int testRows() {
    return known.labels().length - known.training();
  }

  /** What the accuracies were measured on, in words. */
  public String scoredOn() {
    return comparison.scoredOn();
  }

  /** The accuracy of the classifier that made the predictions. */
  public double accuracy() {
    return scores().get(0).accuracy();
  }

  /** The score of the classifier that made the predictions, and then those of its baselines. */
  public List<Score> scores() {
    return comparison.entries().stream()
        .map(e -> new Score(e.candidate().name(), e.score().accuracy(), e.score().deviation(), e.seconds()))
        .toList();
  }

  /** For images that both coded, the exact solver's coding time over the encoder's. */
public OptionalDouble encoderSpeedup() {
 double[] seconds = comparison.entries().stream().filter(e -> e.seconds() != null).sorted(Comparator.comparing(e -> Objects.requireNonNull(e.candidate().features()).exact())).mapToDouble(e -> Objects.requireNonNull(e.seconds())).toArray();
 return seconds.length < 2 ? OptionalDouble.empty() : OptionalDouble.of(seconds[1] / seconds[0]); }

/** The class of each test row or, without any, of each row. A row that has a label was predicted
   * while that was hidden.
   */
  public List<String> predictions() {
    return names(comparison.entries().get(0).score().predicted());
  }

  /**
   * The model that coded the rows, or the patches of the images. With {@link
   * Classifier.Builder#predictor}, it classifies new ones.
   */
  public Model model() {
    return comparison.model();
  }

  /** Writes the {@link #predictions} as CSV, each beside its row's id or number and its label. */
  public void write(Path file) {
    List<String> predicted = predictions();
    List<String> labels = names(known.labels());
    List<String> ids = comparison.ids();
    TableWriter.write(
        file,
        List.of(comparison.idColumn(), "predicted", "label"),
        IntStream.range(0, labels.size())
            .mapToObj(
                i -> List.of(ids.isEmpty() ? i + 1 : ids.get(i), predicted.get(i), labels.get(i))));
  }

  private List<String> names(int[] labels) {
    return Arrays.stream(labels, testRows() > 0 ? rows() : 0, labels.length)
        .mapToObj(label -> label == LabelPredictor.UNKNOWN ? "" : classes().get(label))
        .toList();
  }
}
