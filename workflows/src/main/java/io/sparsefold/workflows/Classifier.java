package io.sparsefold.workflows;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.classify.ClassifierConfig;
import io.sparsefold.clustering.internal.classify.RowClassification;
import io.sparsefold.clustering.internal.classify.ValidationProtocol;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.internal.ImageClassification;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.BiFunction;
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
  private final ClassifierConfig config;
  private final Job job;

  private Classifier(Builder builder, Job job) {
    this.job = job;
    if (builder.model != null && builder.teacher != null) {
      throw new InputException("`teacher` makes a new model, but `model` gives one: give only one");
    }
    refuseIf(
        builder.repeats != null && builder.labelled == null, "`repeats`", "there is no `labelled`");
    refuseIf(
        builder.folds != null && builder.labelled != null,
        "`folds`",
        "`labelled` takes the place of folds");
    refuseIf(
        builder.cost != null
            && builder.classifier != ClassifierKind.AUTO
            && builder.classifier != ClassifierKind.SVM,
        "`cost`",
        "only an SVM has a cost");
    config =
        new ClassifierConfig(
            builder.classifier,
            builder.model,
            Objects.requireNonNullElse(builder.teacher, job.configure(Teacher.builder()).build()),
            builder.exact,
            builder.baselines,
            builder.predictor,
            builder.unlabelled,
            new ValidationProtocol(
                Objects.requireNonNullElse(builder.folds, 5),
                builder.labelled,
                Objects.requireNonNullElse(builder.repeats, 10),
                job.seed()),
            builder.cost,
            builder.layers,
            builder.epochs);
    refuseTrainingIf(builder.model != null, "`model` is already made");
    refuseTrainingIf(builder.exact, "`exact` trains no encoder");
  }

  private void refuseTrainingIf(boolean idle, String reason) {
    refuseIf(idle && config.layers() != null, "`layers`", reason);
    refuseIf(idle && config.epochs() != null, "`epochs`", reason);
  }

  private static void refuseIf(boolean idle, String setting, String reason) {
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
    return classify(data, null, job.listener());
  }

  /** Learns from one dataset and predicts another, on which it is scored if that has labels. */
  public Classification classify(Dataset training, Dataset test) {
    return classify(training, test, job.listener());
  }

  /** Either of those, with a listener, which hears of progress and of doubtful results. */
  public Classification classify(Dataset training, @Nullable Dataset test, Listener listener) {
    refuseTrainingIf(true, "the data are rows, and not images");
    ExecutionContext context = job.context(listener);
    BiFunction<Model, Dataset, Model> trainer =
        (model, rows) ->
            Trainer.builder()
                .seed(job.seed())
                .threads(job.threads())
                .build()
                .train(model, rows, listener);
    return new Classification(
        RowClassification.run(config, training, test, trainer, context), config, listener);
  }

  /**
   * Classifies images of any sizes by the pooled codes of their SIFT patches.
   *
   * @param training a folder that holds a folder of images for each class
   * @param test more images, with or without class folders; or null
   */
  public Classification classifyImages(Path training, @Nullable Path test, Listener listener) {
    ExecutionContext context = job.context(listener);
    return new Classification(
        new ImageClassification(config, context).run(training, test), config, listener);
  }

  /** The settings of a classifier. One that is out of range throws an {@code InputException}. */
  public static final class Builder extends JobBuilder<Builder> {
    private ClassifierKind classifier = ClassifierKind.AUTO;
    private @Nullable Model model;
    private @Nullable Teacher teacher;
    private boolean exact;
    private boolean baselines = true;
    private @Nullable String unlabelled;
    private @Nullable Integer folds;
    private @Nullable Integer labelled;
    private @Nullable Integer repeats;
    private @Nullable Double cost;
    private @Nullable Integer layers;
    private @Nullable Integer epochs;
    private boolean predictor;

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
      folds = count;
      return this;
    }

    /** In place of folds, shows only so many random labels of each class, and scores the others. */
    public Builder labelled(int perClass) {
      labelled = perClass;
      return this;
    }

    /** How often the {@link #labelled} rows are drawn; 10 times by default. */
    public Builder repeats(int count) {
      repeats = count;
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
      return new Classifier(this, job());
    }
  }
}
