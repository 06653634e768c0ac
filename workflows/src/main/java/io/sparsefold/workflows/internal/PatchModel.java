package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.images.internal.sift.ImageDataset;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How the model of an image's patches is made. Laplacian sparse coding (Gao et al. 2010) learns its
 * dictionary on a sample of descriptors, the templates, and links every other patch to the nearest
 * of them. The encoder learns those codes from further patches, and needs no templates. What the
 * teacher leaves unset gets the paper's value.
 */
public record PatchModel(
    Teacher teacher, @Nullable Integer layers, @Nullable Integer epochs, long seed) {
  // The defaults of the encoder.
  private static final int LAYERS = 2;
  private static final int EPOCHS = 4;
  private static final int ENCODER_PATCHES = 60_000;

  // The defaults of the teacher.
  private static final int TEMPLATES = 10_000;
  private static final int ATOMS = 1024;
  private static final double LAMBDA = 0.15;
  private static final double GAMMA = 0.1;
  private static final int NEIGHBORS = 5;

  /** Samples the patches, and teaches. With {@code encoder} set, it then trains one. */
  public Model learn(ImageDataset images, boolean encoder, ExecutionContext context) {
    int wanted = filled().sample();
    Trainer trainer = trainer(context);
    int more = encoder ? ENCODER_PATCHES : 0;
    DenseMatrix patches =
        images.sample((int) Math.min(Integer.MAX_VALUE, (long) wanted + more), seed, context);
    int count = Math.min(wanted, encoder ? patches.rows() / 2 : patches.rows());
    Model taught = filled().teach(patches.slice(0, count), context.listener());
    return encoder
        ? trainer.train(taught, patches.slice(count, patches.rows()), context.listener())
        : taught;
  }

  private Trainer trainer(ExecutionContext context) {
    return Trainer.builder()
        .encoder(EncoderKind.FOLD)
        .graph(GraphMode.NONE)
        .layers(Objects.requireNonNullElse(layers, LAYERS))
        .epochs(Objects.requireNonNullElse(epochs, EPOCHS))
        .augmentation(0)
        .seed(seed)
        .threads(context.threads())
        .build();
  }

  private Teacher filled() {
    Teacher.Builder filled = teacher.toBuilder().usualAtoms(ATOMS);
    ifUnset(() -> filled.method(Method.GRAPHSC), "method");
    ifUnset(() -> filled.sample(TEMPLATES), "sample");

    ifUnset(() -> filled.lambda(LAMBDA), "lambda", "lambda_fraction", "nonzeros");
    if (Require.word(Method.GRAPHSC).equals(filled.build().settings().get("method"))) {
      ifUnset(() -> filled.gamma(GAMMA), "gamma");
      ifUnset(() -> filled.neighbors(NEIGHBORS), "neighbors");
      ifUnset(() -> filled.weighting(Weighting.INTERSECTION), "weighting");
    }
    return filled.build();
  }

  private void ifUnset(Runnable setting, String... names) {
    if (Collections.disjoint(teacher.settings().keySet(), List.of(names))) {
      setting.run();
    }
  }
}
