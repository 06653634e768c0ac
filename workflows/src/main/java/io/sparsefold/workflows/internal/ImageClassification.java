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
 * codes, max pooling over a spatial pyramid, and a linear SVM. The SVM also sees each image's colours. */
public record ImageClassification(ClassifierConfig config, ExecutionContext context) {
  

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
    List<Features> ways = ways(model);
List<Coder> coders = ways.stream().map(way -> CodedDataset.coder(model, way.exact(), GraphMode.REFERENCE, context)).toList();
LinearSvm.requireHeapForDense(files.size(), ImageDataset.pooledWidth(model, true));
List<ClassifierComparison.Entry> scored = new ArrayList<>();
for (ImageDataset.Pooled pooled : new ImageDataset(files).pool(model, coders, true, context)) {
 Features way = ways.get(scored.size());
 Candidate svm = new Candidate(way.exact() ? "exact solver" : "encoder", config.svm(pooled.rows(), known, context), way, null);
 scored.add(new ClassifierComparison.Entry(svm, config.protocol().score(svm.name(), svm.classifier(), known, context), pooled.seconds())); }
List<ClassifierComparison.Entry> entries = ClassifierComparison.ranked(scored, config, known, context);
ImageFolder listed = test != null ? test : training;
return new ClassifierComparison(known, config.protocol().describe(known), entries, "file", listed.files().stream().map(listed::nameOf).toList(),
 config.predictor() ? entries.get(0).candidate().savedIn(model, known.shown(), known.classes(), config.protocol().seed(), context) : model); }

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

/** The codes that are to predict, and then any that are their baseline. */
private List<Features> ways(Model model) {
 Features exact = Features.POOLED_EXACT_CODES_AND_COLOURS; Features learned = Features.POOLED_CODES_AND_COLOURS;
 if (!model.hasEncoder() || config.exact()) { return List.of(exact); }
 boolean solvable = model.reference() != null || !model.method().usesGraph();
 return config.baselines() && solvable ? List.of(learned, exact) : List.of(learned); }

}
