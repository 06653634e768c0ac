package io.sparsefold.workflows;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.classify.LabelPredictor;
import io.sparsefold.clustering.internal.classify.Validation;
import io.sparsefold.clustering.internal.classify.Validation.Outcome;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a {@link Classifier} predicted, and how well it and its baselines scored. */
public final class Classification {
  private final Validation validation;
  private final List<Outcome> outcomes;
  private final Map<String, Double> codingSeconds;
  private final String idColumn;
  private final List<String> ids;
  private final Model model;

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

  /** The first outcome is that of the predictions. The ids are those of their rows, or none. */
  Classification(
      Validation validation,
      List<Outcome> outcomes,
      Map<String, Double> codingSeconds,
      String idColumn,
      List<String> ids,
      Model model) {
    this.validation = validation;
    this.outcomes = outcomes;
    this.codingSeconds = codingSeconds;
    this.idColumn = idColumn;
    this.ids = ids;
    this.model = model;
  }

  /** The kind of classifier that made the predictions; never {@code AUTO}. */
  public ClassifierKind classifier() {
    return outcomes.get(0).candidate().kind();
  }

  /** The classes: by value if all are numbers, and otherwise by spelling. */
  public List<String> classes() {
    return validation.known().classes();
  }

  /** The number of training rows or images. */
  public int rows() {
    return validation.known().training();
  }

  /** The number of test rows or images. */
  public int testRows() {
    return validation.known().labels().length - rows();
  }

  /** What the accuracies were measured on, in words. */
  public String scoredOn() {
    return validation.description();
  }

  /** The accuracy of the classifier that made the predictions. */
  public double accuracy() {
    return outcomes.get(0).accuracy();
  }

  /** The score of the classifier that made the predictions, and then those of its baselines. */
  public List<Score> scores() {
    return outcomes.stream().map(this::score).toList();
  }

  /** For images that both coded, the exact solver's coding time over the encoder's. */
  public OptionalDouble encoderSpeedup() {
    Double exact = codingSeconds.get(ImageClassification.SOLVER);
    Double learned = codingSeconds.get(ImageClassification.ENCODER);
    return exact == null || learned == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(exact / learned);
  }

  /**
   * The class of each test row or, without any, of each row. A row that has a label was predicted
   * while that was hidden.
   */
  public List<String> predictions() {
    return names(outcomes.get(0).predicted());
  }

  /**
   * The model that coded the rows, or the patches of the images. With {@link
   * Classifier.Builder#predictor}, it classifies new ones.
   */
  public Model model() {
    return model;
  }

  /** Writes the {@link #predictions} as CSV, each beside its row's id or number and its label. */
  public void write(Path file) {
    List<String> found = predictions();
    List<String> labels = names(validation.known().labels());
    TableWriter.write(
        file,
        List.of(idColumn, "predicted", "label"),
        IntStream.range(0, labels.size())
            .mapToObj(
                i -> List.of(ids.isEmpty() ? i + 1 : ids.get(i), found.get(i), labels.get(i))));
  }

  private Score score(Outcome outcome) {
    String name = outcome.candidate().name();
    return new Score(name, outcome.accuracy(), outcome.deviation(), codingSeconds.get(name));
  }

  private List<String> names(int[] labels) {
    return Arrays.stream(labels, testRows() > 0 ? rows() : 0, labels.length)
        .mapToObj(label -> label == LabelPredictor.UNKNOWN ? "" : classes().get(label))
        .toList();
  }
}
