package io.sparsefold.workflows;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.classify.KnownLabels;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.Validation;
import io.sparsefold.clustering.internal.classify.Validation.Outcome;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Classifies rows or images, and scores the result beside its baselines. It is immutable settings.
 * Teaching never sees a label or a test row.
 *
 * <pre>{@code
 * Dataset train = Datasets.builder().labels("kind").open("train.csv");
 * Classification result = Classifier.builder().build().classify(train, Datasets.open("new.csv"));
 * List<String> kinds = result.predictions();
 * }</pre>
 */
public final class Classifier {
  final Builder settings;
  final Teacher teacher;
  final Job job;
  final ExecutionContext context;

  private Classifier(Builder settings, Job job) {
    this.settings = settings;
    this.job = job;
    context = job.context(job.listener());
    teacher = Clusterer.teacher(settings.model, settings.teacher, job);
    boolean drawn = settings.labelled != null;
    refuseIf(settings.repeats != null && !drawn, "`repeats`", "there is no `labelled`");
    refuseIf(settings.folds != null && drawn, "`folds`", "`labelled` takes the place of folds");
    refuseIf(settings.cost != null && !mayBeSvm(), "`cost`", "only an SVM has a cost");
    refuseTrainingIf(settings.model != null, "`model` is already made");
    refuseTrainingIf(settings.exact, "`exact` trains no encoder");
  }

  private void refuseTrainingIf(boolean idle, String reason) {
    refuseIf(idle && settings.layers != null, "`layers`", reason);
    refuseIf(idle && settings.epochs != null, "`epochs`", reason);
  }

  static void refuseIf(boolean idle, String setting, String reason) {
    if (idle) {
      throw new InputException(
          "%s would do nothing, because %s: leave it out".formatted(setting, reason));
    }
  }

  /** Starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Whether a path is a folder with images in it, as {@link #classifyImages} takes. */
  public static boolean isImageFolder(Path path) {
    try {
      return Files.isDirectory(path) && !ImageFolder.of(path, Listener.SILENT).files().isEmpty();
    } catch (InputException noImages) {
      return false;
    }
  }

  /** Cross-validates on the rows that have a label, and predicts those that have none. */
  public Classification classify(Dataset data) {
    return classify(data, null);
  }

  /** Learns from one dataset and predicts any other, on which it is scored if that has labels. */
  public Classification classify(Dataset training, @Nullable Dataset test) {
    refuseTrainingIf(true, "the data are rows, and not images");
    return RowClassification.run(this, training, test, context);
  }

  /**
   * Classifies images of any sizes by the pooled codes of their SIFT patches.
   *
   * @param training a folder that holds a folder of images for each class
   * @param test more images, with or without class folders; or null
   */
  public Classification classifyImages(Path training, @Nullable Path test) {
    return new ImageClassification(this, context).run(training, test);
  }

  boolean mayBeSvm() {
    return settings.classifier == ClassifierKind.AUTO || settings.classifier == ClassifierKind.SVM;
  }

  /** Refuses, before the long work, what cannot be scored, and warns of what cannot be learned. */
  Validation validation(String data, List<String> training, int testRows, List<String> test) {
    KnownLabels known = KnownLabels.of(data, training, testRows, test, settings.unlabelled);
    List<String> unseen = known.unseen();
    if (!unseen.isEmpty()) {
      context.warning(
          "%d of the test labels, such as %s, are on no training row, and count as errors"
              .formatted(unseen.size(), unseen.get(0)));
    }
    if (settings.labelled != null) {
      return Validation.byDraws(
          known, settings.labelled, Objects.requireNonNullElse(settings.repeats, 10), job.seed());
    }
    refuseIf(
        settings.folds != null && known.scorable().length > 0,
        "`folds`",
        "the test rows are scored");
    long lone = IntStream.of(Partitions.sizes(known.shown())).filter(size -> size == 1).count();
    if (lone > 0 && known.scorable().length == 0) {
      context.warning(
          lone
              + " of the classes have one labelled row, which cross-validation must get wrong, so the accuracy is too low: label more rows, or give `test` and `testLabels`");
    }
    return Validation.byFolds(known, Objects.requireNonNullElse(settings.folds, 5), job.seed());
  }

  /** The SVM on some features, with the cost if one was given. */
  LinearSvm svm(Matrix features, Validation validation) {
    int training = validation.known().training();
    return LinearSvm.of(features, training, job.seed(), context).withCost(settings.cost);
  }

  /**
   * The outcomes, led by a baseline that plainly beats the first, unless a classifier was named.
   */
  List<Outcome> ranked(List<Outcome> outcomes, Validation validation) {
    return settings.classifier == ClassifierKind.AUTO
        ? validation.ranked(outcomes, context)
        : outcomes;
  }

  /** Warns if a baseline plainly beats the classifier that predicts, and yet did not replace it. */
  void warnIfBeaten(List<Outcome> outcomes, Validation validation) {
    Outcome first = outcomes.get(0);
    Outcome best = outcomes.get(validation.winner(outcomes));
    if (!best.equals(first)) {
      String cure =
          settings.classifier != ClassifierKind.AUTO
              ? "use `classifier=auto`"
              : settings.predictor && best.candidate().features() == null
                  ? "it cannot be saved, so leave out `predictor`"
                  : "the training rows do not show that, so label more of them";
      context.warning(
          "the predictions, from %s, have an accuracy of %.3f, but a baseline, %s, has %.3f: %s",
          first.candidate().name(),
          first.accuracy(),
          best.candidate().name(),
          best.accuracy(),
          cure);
    }
  }

  /** The first outcome is that of the predictions. The ids are those of their rows, or none. */
  static Classification result(
      Validation validation,
      List<Outcome> outcomes,
      Map<String, Double> seconds,
      String idColumn,
      List<String> ids,
      Model model) {
    KnownLabels known = validation.known();
    List<Classification.Score> scores = new ArrayList<>();
    for (Outcome one : outcomes) {
      String name = one.candidate().name();
      scores.add(
          new Classification.Score(name, one.accuracy(), one.deviation(), seconds.get(name)));
    }
    return new Classification(
        outcomes.get(0).candidate().kind(),
        known.classes(),
        known.training(),
        known.labels().length - known.training(),
        validation.description(),
        List.copyOf(scores),
        idColumn,
        ids,
        known.names(outcomes.get(0).predicted()),
        known.names(known.labels()),
        model);
  }

  /** The settings of a classifier. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    ClassifierKind classifier = ClassifierKind.AUTO;
    @Nullable Model model;
    private @Nullable Teacher teacher;
    boolean exact;
    boolean baselines = true;
    private @Nullable String unlabelled;
    private @Nullable Integer folds;
    private @Nullable Integer labelled;
    private @Nullable Integer repeats;
    private @Nullable Double cost;
    @Nullable Integer layers;
    @Nullable Integer epochs;
    boolean predictor;

    private Builder() {}

    /**
     * How to classify; {@code AUTO} by default, which for images is the SVM, and which gives way to
     * a baseline that plainly wins.
     */
    public Builder classifier(ClassifierKind kind) {
      classifier = kind;
      return this;
    }

    /** Codes with this model, and teaches none. */
    public Builder model(Model given) {
      model = given;
      return this;
    }

    /** The teacher of the model. For images, what it leaves unset is as in Gao et al. (2010). */
    public Builder teacher(Teacher given) {
      teacher = given;
      return this;
    }

    /** Whether to use true codes, and no encoder; false by default. */
    public Builder exact(boolean wanted) {
      exact = wanted;
      return this;
    }

    /** Whether the alternatives are scored too; true by default. */
    public Builder baselines(boolean wanted) {
      baselines = wanted;
      return this;
    }

    /**
     * Whether the result's model keeps the classifier, as its predictor; false by default. A saved
     * classifier of rows needs no solver, so an encoder is trained if the SVM on codes was named,
     * or plainly wins.
     */
    public Builder predictor(boolean wanted) {
      predictor = wanted;
      return this;
    }

    /** The label that marks a row whose class is to be found. An empty label always does. */
    public Builder unlabelled(String label) {
      unlabelled = label;
      return this;
    }

    /** The folds of cross-validation, from 2 to 1,000; 5 by default. */
    public Builder folds(int count) {
      folds = Require.between("`folds`", count, 2, 1000);
      return this;
    }

    /** In place of folds, shows only so many random labels of each class, and scores the others. */
    public Builder labelled(int perClass) {
      labelled = Require.atLeast("`labelled`", perClass, 1);
      return this;
    }

    /** How often the {@link #labelled} rows are drawn; 10 times by default. */
    public Builder repeats(int count) {
      repeats = Require.between("`repeats`", count, 1, 10_000);
      return this;
    }

    /** The SVM's cost, above 0; by default chosen by cross-validation. */
    public Builder cost(double value) {
      cost = Require.positive("`cost`", value);
      return this;
    }

    /** The depth of the encoder of image patches; 2 by default. */
    public Builder layers(int count) {
      layers = count;
      return this;
    }

    /** The epochs of the encoder of image patches; 4 by default. */
    public Builder epochs(int count) {
      epochs = count;
      return this;
    }

    /** Checks the settings. */
    public Classifier build() {
      return new Classifier(snapshot(), job());
    }
  }
}
