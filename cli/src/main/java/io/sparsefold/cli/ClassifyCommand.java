package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.workflows.Classification;
import io.sparsefold.workflows.Classifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sparsefold classify}. */
@Command(name = "classify", description = "Classify rows, or a folder of images, by their codes.")
final class ClassifyCommand extends Subcommand {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "DATA",
      arity = "1..*",
      description = InputOptions.DATA + " Or a folder with a folder of images for each class.")
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the predictions, as .csv.")
  @Nullable Path output;

  @Option(names = "--test", paramLabel = "DATA", description = "More rows or images to classify.")
  List<String> test = List.of();

  @Option(
      names = "--test-labels",
      paramLabel = "LABELS",
      description = "The test rows' classes, on which the accuracy is then measured.")
  @Nullable String testLabels;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description = "Code with this model, and teach none.")
  @Nullable Path model;

  @Option(names = "--exact", description = "Use exact codes, and no encoder.")
  boolean exact;

  @Option(
      names = "--classifier",
      paramLabel = "NAME",
      description = "auto (default), svm on codes, neighbors or propagation.")
  ClassifierKind kind = ClassifierKind.AUTO;

  @Option(
      names = "--cost",
      paramLabel = "X",
      description = "The SVM's cost (default: chosen by cross-validation).")
  @Nullable Double cost;

  @Option(
      names = "--folds",
      paramLabel = "N",
      description = "Folds of cross-validation (default: 5).")
  @Nullable Integer folds;

  @Option(
      names = "--labelled",
      paramLabel = "N",
      description = "In place of folds, show only N random labels of each class.")
  @Nullable Integer labelled;

  @Option(names = "--repeats", paramLabel = "N", description = "Draws of --labelled (default: 10).")
  @Nullable Integer repeats;

  @Option(
      names = "--unlabelled",
      paramLabel = "LABEL",
      description = "The label that marks a row whose class is to be found, such as ? or -1.")
  @Nullable String unlabelled;

  @Option(names = "--no-baselines", description = "Score only the classifier that predicts.")
  boolean noBaselines;

  @Option(
      names = "--whole-images",
      description = "Take each image of a folder as one row of pixels.")
  boolean wholeImages;

  @Option(
      names = "--layers",
      paramLabel = "N",
      description = "Depth of the encoder of image patches (default: 2).")
  @Nullable Integer layers;

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Epochs of the encoder of image patches (default: 4).")
  @Nullable Integer epochs;

  @Option(
      names = "--save-model",
      paramLabel = "MODEL",
      description = "Save the model with the classifier in it, for predict.")
  @Nullable Path saved;

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {

    boolean images = !wholeImages && isImageFolder(data);
    refuseIdleOptions(images);
    if (output != null) {
      Arguments.require(output.toString().matches("(?i).*\\.csv"), "-o", "a .csv file", output);
    }
    Classification result = classify(classifier(listener), images, listener);
    OutputFiles.together(
        () -> {
          set(saved, file -> result.model().save(file));
          set(output, result::write);
        });
    return new Result()
        .put("classifier", result.classifier())
        .put("rows", result.rows())
        .put("test_rows", result.testRows())
        .put("classes", result.classes().size())
        .put("scored_on", result.scoredOn())
        .json("accuracy", result.accuracy())
        .put("results", result.scores())
        .put("encoder_speedup", result.encoderSpeedup())
        .put("predictions", output)
        .put("model", saved);
  }

  private Classifier classifier(Listener listener) {
    Classifier.Builder builder = Classifier.builder().classifier(kind).baselines(!noBaselines);
    if (model != null) {
      builder.model(Model.load(model));
    } else {
      builder.teacher(teacher.builder(common, listener).build());
    }
    set(unlabelled, builder::unlabelled);
    set(folds, builder::folds);
    set(labelled, builder::labelled);
    set(repeats, builder::repeats);
    set(cost, builder::cost);
    set(layers, builder::layers);
    set(epochs, builder::epochs);
    return builder
        .exact(exact)
        .predictor(saved != null)
        .seed(common.seed)
        .threads(common.threads)
        .build();
  }

  private Classification classify(Classifier built, boolean images, Listener listener) {
    Datasets.Builder testReader = input.reader(testLabels, listener);
    try (Dataset training = input.open(data, listener);
        Dataset more = test.isEmpty() ? null : testReader.open(test.toArray(String[]::new))) {
      List<Path> inputs = new ArrayList<>(teacher.inputs(training.files(), model));
      inputs.addAll(more == null ? List.of() : more.files());
      OutputFiles.check(inputs, output, saved);
      set(saved, OutputFiles::requireModelName);
      if (!images) {
        return built.classify(training, more, listener);
      }
      Arguments.require(
          more == null || isImageFolder(test),
          "--test",
          "one folder of images, as DATA is",
          String.join(", ", test));
      return built.classifyImages(
          training.files().get(0), more == null ? null : more.files().get(0), listener);
    }
  }

  private static boolean isImageFolder(List<String> files) {
    try (Dataset first = Datasets.open(files.get(0))) {
      return files.size() == 1 && Classifier.isImageFolder(first.files().get(0));
    }
  }

  private void refuseIdleOptions(boolean images) {
    refuseIf(model != null, "--model is already taught", teacher.given());
    refuseIf(test.isEmpty(), "there is no --test", List.of("--test-labels"));
    refuseIf(
        images,
        "images are cut into SIFT patches and labelled by their folders, unless --whole-images is given",
        List.of(
            "--labels",
            "--test-labels",
            "--id-column",
            "--ids",
            "--transpose",
            "--patch",
            "--ignore",
            "--graph-file"));
  }

  /** Refuses options that would otherwise be ignored. */
  private void refuseIf(boolean ignored, String reason, List<String> options) {
    for (String option : options) {
      if (ignored && spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw new InputException(
            "%s would do nothing, because %s: leave it out".formatted(option, reason));
      }
    }
  }
}
