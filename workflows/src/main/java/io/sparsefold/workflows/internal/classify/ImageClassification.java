package io.sparsefold.workflows.internal.classify;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.DataSpec;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.data.internal.images.ImageFolder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.workflows.internal.DataInput;
import io.sparsefold.workflows.internal.images.ImageDataset;
import io.sparsefold.workflows.internal.images.PatchModel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Classifies the images in class folders by LScSPM (Gao et al. 2010): dense SIFT, graph-regularised
 * codes, max pooling over a spatial pyramid, and a linear SVM.
 *
 * @param saved where the model of the patches is saved, if anywhere
 */
public record ImageClassification(ClassifyConfig plan, PatchModel patches, @Nullable Path saved) {
  /**
   * Whether the data is one folder, which this job takes and {@link RowClassification} does not.
   */
  public static boolean takes(DataInput data) {
    return data.specs().size() == 1 && Files.isDirectory(path(data));
  }

  /** Scores the encoder and the exact solver, and writes the predictions. */
  public ClassificationResult run(ExecutionContext context) {
    ImageFolder training = ImageFolder.of(path(plan.data()), context.listener());
    ImageFolder test = testFolder(context);
    KnownLabels answers = plan.checked(answers(training, test), context);
    StoredModel model = model(new ImageDataset(training.files()), context);
    Map<String, Coder> coders = coders(model);
    List<Path> files = new ArrayList<>(training.files());
    files.addAll(test == null ? List.of() : test.files());
    List<ImageDataset.Pooled> pooled =
        new ImageDataset(files).pool(model, List.copyOf(coders.values()), context);
    List<ClassificationResult.Line> lines = new ArrayList<>();
    for (String name : coders.keySet()) {
      ImageDataset.Pooled one = pooled.get(lines.size());
      ValidationProtocol.Score score =
          plan.protocol().score(name, plan.svm(one.rows(), answers, context), answers, context);
      lines.add(new ClassificationResult.Line(name, score, one.seconds()));
    }
    ClassificationResult verdict =
        new ClassificationResult(answers, plan.protocol().describe(answers), lines);
    if (plan.output() != null) {
      ImageFolder listed = test != null ? test : training;
      verdict.writePredictions(plan.output(), "file", i -> listed.nameOf(listed.files().get(i)));
    }
    return verdict;
  }

  private @Nullable ImageFolder testFolder(ExecutionContext context) {
    DataInput test = plan.test();
    if (test == null) {
      return null;
    }
    Require.that(takes(test), "`test`", "one folder of images, as DATA is", test);
    return ImageFolder.of(path(test), context.listener());
  }

  private KnownLabels answers(ImageFolder training, @Nullable ImageFolder test) {
    return KnownLabels.of(
        plan.data().toString(),
        Labels.of(training.classes()),
        test == null ? 0 : test.files().size(),
        test != null && test.hasClasses() ? Labels.of(test.classes()) : null,
        plan.unlabelled());
  }

  private StoredModel model(ImageDataset training, ExecutionContext context) {
    if (plan.model() != null) {
      StoredModel model = StoredModel.of(Model.load(plan.model()));
      if (model.inputWidth() != ImageDataset.WIDTH) {
        throw new InputException(
            ("%s: takes rows of %d values, but a SIFT descriptor has %d: use a model from"
                    + " `saveModel`, or add `wholeImages`")
                .formatted(plan.model(), model.inputWidth(), ImageDataset.WIDTH));
      }
      return model;
    }
    StoredModel model = patches.learn(training, !plan.exact(), context);
    if (saved != null) {
      model.save(saved);
    }
    return model;
  }

  private Map<String, Coder> coders(StoredModel model) {
    Map<String, Coder> coders = new LinkedHashMap<>();
    if (model.hasEncoder() && !plan.exact()) {
      coders.put("encoder", EncoderFactory.coder(model));
    }
    boolean solvable = model.reference() != null || !model.method().usesGraph();
    if (coders.isEmpty() || (plan.baselines() && solvable)) {
      coders.put("exact solver", ExactCoder.of(model).coder(GraphMode.REFERENCE));
    }
    return coders;
  }

  private static Path path(DataInput data) {
    return DataSpec.parse(data.specs().get(0)).path();
  }
}
