package io.sparsefold.workflows.internal.images;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.util.Collections;
import java.util.List;

/**
 * How the model of an image's patches is made. Laplacian sparse coding (Gao et al. 2010) learns its
 * dictionary on a sample of descriptors, the templates, and ties every other patch to the nearest
 * of them. The encoder learns those codes from further patches, and needs no templates.
 *
 * @param given the teacher's options that the user set; the others get the paper's values
 */
public record PatchModel(
    Teacher.Builder teacher, Method method, List<String> given, int layers, int epochs, long seed) {
  /** The default depth of the encoder. */
  public static final int LAYERS = 2;

  /** The default number of passes over the encoder's patches. */
  public static final int EPOCHS = 4;

  private static final int TEMPLATES = 10_000;
  private static final int ATOMS = 1024;
  private static final int ENCODER_PATCHES = 60_000;

  /** Samples the patches, and teaches. With {@code encoder} set, it then trains one. */
  public StoredModel learn(ImageDataset pictures, boolean encoder, ExecutionContext context) {
    int wanted = filled(TEMPLATES).sample();
    Trainer trainer = trainer(context);
    int more = encoder ? ENCODER_PATCHES : 0;
    DenseMatrix patches =
        pictures.sample((int) Math.min(Integer.MAX_VALUE, (long) wanted + more), seed, context);
    int count = Math.min(wanted, encoder ? patches.rows() / 2 : patches.rows());
    StoredModel taught =
        StoredModel.of(filled(count).teach(patches.slice(0, count), context.listener()));
    return encoder
        ? StoredModel.of(
            trainer.train(taught, patches.slice(count, patches.rows()), context.listener()))
        : taught;
  }

  private Trainer trainer(ExecutionContext context) {
    return Trainer.builder()
        .encoder(EncoderKind.FOLD)
        .graph(GraphMode.NONE)
        .layers(layers)
        .epochs(epochs)
        .augmentation(0)
        .seed(seed)
        .threads(context.threads())
        .build();
  }

  private Teacher filled(int templates) {
    teacher.method(method);
    unless(() -> teacher.sample(TEMPLATES), "--sample");
    unless(
        () -> teacher.atoms(Math.max(1, Math.min(ATOMS, templates / 3))),
        "--atoms",
        "--dictionary",
        "--initial-dictionary");
    unless(() -> teacher.lambda(0.15), "--lambda", "--lambda-fraction", "--nonzeros");
    if (method == Method.GRAPHSC) {
      unless(() -> teacher.gamma(0.1), "--gamma");
      unless(() -> teacher.neighbors(5), "--neighbors");
      unless(() -> teacher.weighting(Weighting.INTERSECTION), "--weights");
    }
    return teacher.build();
  }

  private void unless(Runnable setting, String... options) {
    if (Collections.disjoint(given, List.of(options))) {
      setting.run();
    }
  }
}
