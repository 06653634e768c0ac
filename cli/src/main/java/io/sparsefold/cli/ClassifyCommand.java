package io.sparsefold.cli;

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
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold classify}. */
@Command(name = "classify", description = "Classify rows, or a folder of images, by their codes.")
final class ClassifyCommand extends Subcommand {
  private final Classifier.Builder builder = Classifier.builder();

  private final Argument<String[]> data =
      parameter("DATA", String[].class)
          .help(DATA + " Or a folder with a folder of images for each class.");
  private final Argument<Path> output =
      option("-o --output FILE", Path.class).help("Write the predictions, as .csv.");
  private final Argument<String[]> test =
      option("--test DATA", String[].class).help("More rows or images to classify.");
  private final Argument<String> testLabels =
      option("--test-labels LABELS", String.class)
          .help("The test rows' classes, on which the accuracy is then measured.");
  private final Argument<Path> model =
      option("--model MODEL", Path.class).help("Code with this model, and teach none.");
  private final Argument<Path> saved =
      option("--save-model MODEL", Path.class)
          .help("Save the model with the classifier in it, for predict.");
  private final Argument<Boolean> wholeImages =
      flag("--whole-images").help("Take each image of a folder as one row of pixels.");

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  ClassifyCommand() {
    flag("--exact", builder::exact).help("Use exact codes, and no encoder.");
    option("--classifier NAME", ClassifierKind.class, builder::classifier)
        .help("auto (default), svm on codes, neighbors or propagation.");
    option("--cost X", Double.class, builder::cost)
        .help("The SVM's cost (default: chosen by cross-validation).");
    option("--folds N", Integer.class, builder::folds)
        .help("Folds of cross-validation (default: 5).");
    option("--labelled N", Integer.class, builder::labelled)
        .help("In place of folds, show only N random labels of each class.");
    option("--repeats N", Integer.class, builder::repeats)
        .help("Draws of --labelled (default: 10).");
    option("--unlabelled LABEL", String.class, builder::unlabelled)
        .help("The label that marks a row whose class is to be found, such as ? or -1.");
    flag("--no-baselines", on -> builder.baselines(!on))
        .help("Score only the classifier that predicts.");
    option("--layers N", Integer.class, builder::layers)
        .help("Depth of the encoder of image patches (default: 2).");
    option("--epochs N", Integer.class, builder::epochs)
        .help("Epochs of the encoder of image patches (default: 4).");
  }

  @Override
  Result execute(Listener listener) {
    boolean images = !wholeImages.on() && isImageFolder(data.get());
    refuseIdleOptions(images);
    output.ifGiven(Arguments::requireCsv);
    if (model.given()) {
      builder.model(Model.load(model.get()));
    } else {
      builder.teacher(teacher.builder(common, listener).build());
    }
    Classifier classifier =
        common.configure(builder).listener(listener).predictor(saved.given()).build();
    Classification result = classify(classifier, images, listener);
    OutputFiles.together(
        () -> {
          saved.ifGiven(file -> result.model().save(file));
          output.ifGiven(result::write);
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
        .put("predictions", output.orNull())
        .put("model", saved.orNull());
  }

  private Classification classify(Classifier built, boolean images, Listener listener) {
    Datasets.Builder testReader = input.reader(testLabels, listener);
    try (Dataset training = input.open(listener, data.get());
        Dataset more = test.given() ? testReader.open(test.get()) : null) {
      List<Path> inputs = new ArrayList<>(teacher.inputs(training.files(), model.orNull()));
      inputs.addAll(more == null ? List.of() : more.files());
      OutputFiles.check(inputs, output.orNull(), saved.orNull());
      saved.ifGiven(OutputFiles::requireModelName);
      if (!images) {
        return built.classify(training, more);
      }
      Arguments.require(
          more == null || isImageFolder(test.get()),
          "--test",
          "one folder of images, as DATA is",
          String.join(", ", test.orElse(new String[0])));
      return built.classifyImages(
          training.files().get(0), more == null ? null : more.files().get(0));
    }
  }

  private static boolean isImageFolder(String[] files) {
    try (Dataset first = Datasets.open(files[0])) {
      return files.length == 1 && Classifier.isImageFolder(first.files().get(0));
    }
  }

  private void refuseIdleOptions(boolean images) {
    refuseIf(model.given(), "--model is already taught", teacher.given());
    refuseIf(!test.given(), "there is no --test", List.of("--test-labels"));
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
      if (ignored && Stream.of(this, teacher, input).anyMatch(it -> it.given().contains(option))) {
        throw new InputException(
            "%s would do nothing, because %s: leave it out".formatted(option, reason));
      }
    }
  }
}
