package io.sparsefold.workflows;

import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.clustering.internal.classify.KnownLabels;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.Validation;
import io.sparsefold.clustering.internal.classify.Validation.Outcome;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.workflows.internal.PatchModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Classifies the images in class folders by LScSPM (Gao et al. 2010): dense SIFT, graph-regularised
 * codes, max pooling over a spatial pyramid, and a linear SVM. The SVM also sees each image's
 * colours.
 */
record ImageClassification(Classifier owner, ExecutionContext context) {
  static final String ENCODER = "encoder";
  static final String SOLVER = "exact solver";

  /** Scores the encoder and the exact solver. */
  Classification run(Path trainingFolder, @Nullable Path testFolder) {
    Require.that(
        owner.mayBeSvm(),
        "`classifier`",
        "svm for images, unless they are read as rows with `wholeImages`",
        Require.word(owner.settings.classifier));
    ImageFolder training = ImageFolder.of(trainingFolder, context.listener());
    ImageFolder test = testFolder == null ? null : ImageFolder.of(testFolder, context.listener());
    List<Path> files = new ArrayList<>(training.files());
    files.addAll(test == null ? List.of() : test.files());
    Validation validation =
        owner.validation(
            trainingFolder.toString(),
            training.classes(),
            files.size() - training.files().size(),
            test != null && test.hasClasses() ? test.classes() : List.of(),
            context.listener());
    Model model = model(new ImageDataset(training.files()));
    List<Features> ways = ways(model);
    List<Coder> coders =
        ways.stream()
            .map(way -> CodedDataset.coder(model, way.exact(), GraphMode.REFERENCE, context))
            .toList();
    LinearSvm.requireHeapForDense(files.size(), ImageDataset.pooledWidth(model, true));
    List<Outcome> scored = new ArrayList<>();
    Map<String, Double> seconds = new HashMap<>();
    for (ImageDataset.Pooled pooled : new ImageDataset(files).pool(model, coders, true, context)) {
      Features way = ways.get(scored.size());
      String name = way.exact() ? SOLVER : ENCODER;
      LinearSvm svm = owner.svm(pooled.rows(), validation, context);
      scored.add(validation.score(new Candidate(name, svm, way, null), context));
      seconds.put(name, pooled.seconds());
    }
    List<Outcome> outcomes = owner.ranked(scored, validation, context);
    owner.warnIfBeaten(outcomes, validation, context.listener());
    KnownLabels known = validation.known();
    Candidate best = outcomes.get(0).candidate();
    ImageFolder listed = test != null ? test : training;
    return new Classification(
        validation,
        outcomes,
        seconds,
        "file",
        listed.files().stream().map(listed::nameOf).toList(),
        owner.settings.predictor
            ? best.savedIn(model, known.shown(), known.classes(), validation.seed(), context)
            : model);
  }

  private Model model(ImageDataset training) {
    Classifier.Builder settings = owner.settings;
    if (settings.model == null) {
      return new PatchModel(owner.teacher, settings.layers, settings.epochs, owner.job.seed())
          .learn(training, !settings.exact, context);
    } else if (settings.model.inputWidth() != ImageDataset.WIDTH) {
      throw new InputException(
          "`model` takes rows of %d values, but a SIFT descriptor has %d: use a model from `predictor`, or add `wholeImages`"
              .formatted(settings.model.inputWidth(), ImageDataset.WIDTH));
    }
    return settings.model;
  }

  /** The codes that are to predict, and then any that are their baseline. */
  private List<Features> ways(Model model) {
    Features exact = Features.POOLED_EXACT_CODES_AND_COLOURS;
    Features learned = Features.POOLED_CODES_AND_COLOURS;
    if (!model.hasEncoder() || owner.settings.exact) {
      return List.of(exact);
    }
    boolean solvable = model.reference() != null || !model.method().usesGraph();
    return owner.settings.baselines && solvable ? List.of(learned, exact) : List.of(learned);
  }
}
