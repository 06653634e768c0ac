package io.sparsefold.workflows;

import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.clustering.internal.classify.KnownLabels;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.Validation.Outcome;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Classifies the images in class folders by LScSPM (Gao et al. 2010): dense SIFT, graph-regularised
 * codes, max pooling over a spatial pyramid, and a linear SVM. The SVM also sees each image's
 * colours.
 */
record ImageClassification(Classifier owner, ExecutionContext context) {
  static final String ENCODER = "encoder";
  static final String SOLVER = "exact solver";
  private static final int ENCODER_PATCHES = 60_000;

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
    List<String> truth = test != null && test.hasClasses() ? test.classes() : List.of();
    int tested = files.size() - training.files().size();
    var validation = owner.validation(trainingFolder.toString(), training.classes(), tested, truth);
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
      LinearSvm svm = owner.svm(pooled.rows(), validation);
      scored.add(validation.score(new Candidate(name, svm, way, null), context));
      seconds.put(name, pooled.seconds());
    }
    List<Outcome> outcomes = owner.ranked(scored, validation);
    owner.warnIfBeaten(outcomes, validation);
    KnownLabels known = validation.known();
    Candidate best = outcomes.get(0).candidate();
    ImageFolder listed = test != null ? test : training;
    List<String> names = listed.files().stream().map(listed::nameOf).toList();
    Model kept =
        owner.settings.predictor
            ? best.savedIn(model, known.shown(), known.classes(), validation.seed(), context)
            : model;
    return Classifier.result(validation, outcomes, seconds, "file", names, kept);
  }

  /**
   * The dictionary is learned on a sample of descriptors, the templates, to the nearest of which
   * every other patch is linked. The encoder learns those codes from further patches, without them.
   */
  private Model model(ImageDataset images) {
    Classifier.Builder settings = owner.settings;
    if (settings.model != null && settings.model.inputWidth() != ImageDataset.WIDTH) {
      throw new InputException(
          "`model` takes rows of %d values, but a SIFT descriptor has %d: use a model from `predictor`, or add `wholeImages`"
              .formatted(settings.model.inputWidth(), ImageDataset.WIDTH));
    } else if (settings.model != null) {
      return settings.model;
    }
    Trainer.Builder builder = Trainer.builder().seed(owner.job.seed()).threads(context.threads());
    builder.encoder(EncoderKind.FOLD).layers(Objects.requireNonNullElse(settings.layers, 2));
    builder.graph(GraphMode.NONE).epochs(Objects.requireNonNullElse(settings.epochs, 4));
    Trainer trainer = builder.augmentation(0).build();
    Teacher teacher = teacher();
    long wanted = (long) teacher.sample() + (settings.exact ? 0 : ENCODER_PATCHES);
    DenseMatrix patches =
        images.sample((int) Math.min(Integer.MAX_VALUE, wanted), owner.job.seed(), context);
    int count = Math.min(teacher.sample(), patches.rows() / (settings.exact ? 1 : 2));
    Model taught = teacher.teach(patches.slice(0, count), context.listener());
    return settings.exact
        ? taught
        : trainer.train(taught, patches.slice(count, patches.rows()), context.listener());
  }

  /** The user's teacher, with the paper's values for what it leaves unset. */
  private Teacher teacher() {
    Teacher.Builder filled = owner.teacher.toBuilder().usualAtoms(1024);
    ifUnset(() -> filled.method(Method.GRAPHSC), "method");
    ifUnset(() -> filled.sample(10_000), "sample");
    ifUnset(() -> filled.lambda(0.15), "lambda", "lambda_fraction", "nonzeros");
    if (Require.word(Method.GRAPHSC).equals(filled.build().settings().get("method"))) {
      ifUnset(() -> filled.gamma(0.1), "gamma");
      ifUnset(() -> filled.neighbors(5), "neighbors");
      ifUnset(() -> filled.weighting(Weighting.INTERSECTION), "weighting");
    }
    return filled.build();
  }

  private void ifUnset(Runnable setting, String... names) {
    if (Collections.disjoint(owner.teacher.settings().keySet(), List.of(names))) {
      setting.run();
    }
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
