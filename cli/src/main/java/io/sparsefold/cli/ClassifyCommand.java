package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Method;
import io.sparsefold.workflows.internal.DataInput;
import io.sparsefold.workflows.internal.classify.ClassificationResult;
import io.sparsefold.workflows.internal.classify.ClassifyConfig;
import io.sparsefold.workflows.internal.classify.ImageClassification;
import io.sparsefold.workflows.internal.classify.RowClassification;
import io.sparsefold.workflows.internal.classify.ValidationProtocol;
import io.sparsefold.workflows.internal.images.PatchModel;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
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
      description = "svm (default) or propagation.")
  String classifier = "svm";

  @Option(
      names = "--cost",
      paramLabel = "X",
      description = "The SVM's cost (default: chosen by cross-validation).")
  @Nullable Double cost;

  @Option(
      names = "--folds",
      paramLabel = "N",
      description = "Folds of cross-validation (default: 5).")
  int folds = 5;

  @Option(
      names = "--labelled",
      paramLabel = "N",
      description = "In place of folds, show only N random labels of each class.")
  @Nullable Integer labelled;

  @Option(names = "--repeats", paramLabel = "N", description = "Draws of --labelled (default: 10).")
  int repeats = 10;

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
      description = "Depth of the encoder of image patches (default: " + PatchModel.LAYERS + ").")
  int layers = PatchModel.LAYERS;

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Epochs of the encoder of image patches (default: " + PatchModel.EPOCHS + ").")
  int epochs = PatchModel.EPOCHS;

  @Option(
      names = "--save-model",
      paramLabel = "MODEL",
      description = "Save the model of image patches.")
  @Nullable Path saved;

  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    RowClassification.Kind kind =
        Require.oneOf("--classifier", classifier, RowClassification.Kind.class);
    refuseIf(model != null, "--model is already taught", teacher.given());
    refuseIf(
        model != null, "--model is already made", List.of("--layers", "--epochs", "--save-model"));
    refuseIf(exact, "--exact trains no encoder", List.of("--layers", "--epochs"));
    refuseIf(test.isEmpty(), "there is no --test", List.of("--test-labels"));
    refuseIf(labelled == null, "there is no --labelled", List.of("--repeats"));
    refuseIf(labelled != null, "--labelled takes the place of folds", List.of("--folds"));
    refuseIf(kind != RowClassification.Kind.SVM, "propagation has no cost", List.of("--cost"));
    ClassifyConfig plan = plan();
    plan.checkOutputs(teacher.files(), saved);
    boolean images = !wholeImages && ImageClassification.takes(plan.data());
    refuseIf(!images, "DATA is read as rows", List.of("--layers", "--epochs", "--save-model"));
    refuseIf(
        images,
        "images are cut into SIFT patches and labelled by their folders, unless --whole-images is given",
        List.of(
            "--labels",
            "--test-labels",
            "--id-column",
            "--transpose",
            "--patch",
            "--ignore",
            "--graph-file"));
    Require.that(
        !images || kind == RowClassification.Kind.SVM,
        "--classifier",
        "svm for images, unless --whole-images is given",
        classifier);
    ClassificationResult verdict =
        images
            ? new ImageClassification(plan, patchModel(), saved).run(context)
            : new RowClassification(plan, teacher.builder(common), kind).run(context);
    return new Result()
        .put("classifier", kind)
        .put("rows", verdict.answers().training())
        .put("test_rows", verdict.answers().labels().length - verdict.answers().training())
        .put("classes", verdict.answers().classes().size())
        .put("scored_on", verdict.scoredOn())
        .json("accuracy", verdict.lines().get(0).score().accuracy())
        .put("results", verdict.lines().stream().map(ClassifyCommand::line).toList())
        .put("encoder_speedup", verdict.speedup())
        .put("predictions", output)
        .put("model", saved);
  }

  private ClassifyConfig plan() {
    DataInput training = teacher.data(input, data);
    return new ClassifyConfig(
        training,
        test.isEmpty() ? null : new DataInput(test, training.options().withLabels(testLabels)),
        model,
        exact,
        !noBaselines,
        unlabelled,
        new ValidationProtocol(folds, labelled, repeats, common.seed),
        cost,
        output);
  }

  private PatchModel patchModel() {
    Method method = Objects.requireNonNullElse(teacher.method, Method.GRAPHSC);
    return new PatchModel(
        teacher.builder(common), method, teacher.given(), layers, epochs, common.seed);
  }

  /** Refuses options that would otherwise be ignored. */
  private void refuseIf(boolean idle, String reason, List<String> options) {
    for (String option : options) {
      if (idle && spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw new InputException(
            "%s would do nothing, because %s: leave it out".formatted(option, reason));
      }
    }
  }

  private static Result line(ClassificationResult.Line line) {
    return new Result()
        .put("features", line.features())
        .put("accuracy", line.score().accuracy())
        .put("deviation", line.score().deviation())
        .put("coding_seconds", line.codingSeconds());
  }
}
