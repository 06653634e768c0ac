package io.sparsefold.workflows.internal;

import io.sparsefold.clustering.ClassifierKind;
import io.sparsefold.clustering.internal.CodedDataset;
import io.sparsefold.clustering.internal.classify.Candidate;
import io.sparsefold.clustering.internal.classify.ClassifierComparison;
import io.sparsefold.clustering.internal.classify.ClassifierConfig;
import io.sparsefold.clustering.internal.classify.KnownLabels;
import io.sparsefold.clustering.internal.classify.LinearSvm;
import io.sparsefold.clustering.internal.classify.ValidationProtocol;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.images.internal.sift.SpatialPyramid;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.prediction.Features;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Classifies the images in class folders by LScSPM (Gao et al. 2010): dense SIFT, graph-regularised
 * codes, max pooling over a spatial pyramid, and a linear SVM.
 */
public record ImageClassification(ClassifierConfig config, ExecutionContext context) {
  private static final String ENCODER = "encoder";

  /** Scores the encoder and the exact solver. */
  public ClassifierComparison run(Path trainingFolder, @Nullable Path testFolder) {
    Require.that(
        config.kind() == ClassifierKind.AUTO || config.kind() == ClassifierKind.SVM,
        "`classifier`",
        "svm for images, unless they are read as rows with `wholeImages`",
        Require.word(config.kind()));
    ImageFolder training = ImageFolder.of(trainingFolder, context.listener());
    ImageFolder test = testFolder == null ? null : ImageFolder.of(testFolder, context.listener());
    List<Path> files = new ArrayList<>(training.files());
    files.addAll(test == null ? List.of() : test.files());
    KnownLabels known =
        config.known(
            trainingFolder.toString(),
            Labels.of(training.classes()),
            files.size() - training.files().size(),
            test != null && test.hasClasses() ? Labels.of(test.classes()) : null,
            context);
    Model model = model(new ImageDataset(training.files()));
    Map<String, Coder> coders = coders(model);
    LinearSvm.requireHeapForDense(files.size(), SpatialPyramid.REGIONS * model.atoms());
    List<ImageDataset.Pooled> pooled =
        new ImageDataset(files).pool(model, List.copyOf(coders.values()), context);
    List<ClassifierComparison.Entry> entries = new ArrayList<>();
    for (String name : coders.keySet()) {
      ImageDataset.Pooled one = pooled.get(entries.size());
      LinearSvm svm = config.svm(one.rows(), known, context);
      if (entries.isEmpty() && config.predictor()) {
        Features features =
            name.equals(ENCODER) ? Features.POOLED_CODES : Features.POOLED_EXACT_CODES;
        model =
            new Candidate(name, svm, features, null)
                .savedIn(model, known.shown(), known.classes(), config.protocol().seed(), context);
      }
      ValidationProtocol.Score score = config.protocol().score(name, svm, known, context);
      entries.add(new ClassifierComparison.Entry(ClassifierKind.SVM, name, score, one.seconds()));
    }
    ImageFolder listed = test != null ? test : training;
    List<String> names = listed.files().stream().map(listed::nameOf).toList();
    return new ClassifierComparison(
        known,
        config.protocol().describe(known),
        entries,
        "raise `epochs`, or give `exact`",
        "file",
        names,
        model);
  }

  private Model model(ImageDataset training) {
    Model given = config.model();
    if (given == null) {
      return new PatchModel(
              config.teacher(), config.layers(), config.epochs(), config.protocol().seed())
          .learn(training, !config.exact(), context);
    } else if (given.inputWidth() != ImageDataset.WIDTH) {
      throw new InputException(
          ("`model` takes rows of %d values, but a SIFT descriptor has %d: use a model from"
                  + " `predictor`, or add `wholeImages`")
              .formatted(given.inputWidth(), ImageDataset.WIDTH));
    }
    return given;
  }

  private Map<String, Coder> coders(Model model) {
    Map<String, Coder> coders = new LinkedHashMap<>();
    if (model.hasEncoder() && !config.exact()) {
      coders.put(ENCODER, CodedDataset.coder(model, false, GraphMode.REFERENCE, context));
    }
    boolean solvable = model.reference() != null || !model.method().usesGraph();
    if (coders.isEmpty() || (config.baselines() && solvable)) {
      coders.put("exact solver", CodedDataset.coder(model, true, GraphMode.REFERENCE, context));
    }
    return coders;
  }
}
