package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Atoms of mean 0 and length 1 for a {@link SolverRestorer}. */
final class PatchDictionary {
  // Tuned on set12, with a noise of 25.
  static final int SIDE = 8;
  private static final int FREQUENCIES = 16;
  private static final int PATCHES = 60_000;
  private static final int PASSES = 3;

  /** With fewer patches than this for each atom, the atoms would learn the noise. */
  private static final long PATCHES_PER_ATOM = 8;

  private PatchDictionary() {}

  /** Learns from an image's own patches with the lasso, starting from an overcomplete DCT. */
  static DenseMatrix learn(List<Plane> crops, double lambda, long seed, ExecutionContext context) {
    DenseMatrix start = dct(SIDE, FREQUENCIES);
    SplittableRandom random = new SplittableRandom(seed);
    List<float[]> drawn = new ArrayList<>();
    for (Plane crop : crops) {
      int across = Math.max(0, crop.width() - SIDE + 1);
      int down = Math.max(0, crop.height() - SIDE + 1);
      Plane filled = crop.interpolated();
      for (long left = Math.min(PATCHES / crops.size(), (long) across * down); left > 0; left--) {
        float[] patch = new float[SIDE * SIDE];
        filled.copyPatch(random.nextInt(across), random.nextInt(down), SIDE, patch);
        Plane.center(patch);
        drawn.add(patch);
      }
    }
    if (drawn.size() < PATCHES_PER_ATOM * start.rows()) {
      return start;
    }
    float[][] patches = drawn.toArray(float[][]::new);
    Teacher teacher =
        Teacher.builder()
            .method(Method.LASSO)
            .lambda(lambda)
            .initialDictionary(start)
            .normalize(false)
            .iterations(PASSES)
            .seed(seed)
            .threads(context.threads())
            .build();
    return of(teacher.teach(DenseMatrix.of(patches), context.quiet().listener()));
  }

  /** A model's atoms, without those that are flat. */
  static DenseMatrix of(Model model) {
    return normalized(model.dictionary());
  }

  private static DenseMatrix dct(int side, int frequencies) {
    double[][] waves = new double[frequencies][side];
    for (int k = 0; k < frequencies; k++) {
      for (int i = 0; i < side; i++) {
        waves[k][i] = StrictMath.cos(Math.PI * k * (i + 0.5) / frequencies);
      }
      double mean = k == 0 ? 0 : Arrays.stream(waves[k]).average().orElse(0);
      for (int i = 0; i < side; i++) {
        waves[k][i] -= mean;
      }
    }
    float[][] atoms = new float[frequencies * frequencies][side * side];
    for (int k = 0; k < atoms.length; k++) {
      for (int i = 0; i < side * side; i++) {
        atoms[k][i] = (float) (waves[k / frequencies][i / side] * waves[k % frequencies][i % side]);
      }
    }
    return normalized(atoms);
  }

  private static DenseMatrix normalized(float[][] atoms) {
    List<float[]> kept = new ArrayList<>();
    for (float[] atom : atoms) {
      float before = Kernels.dot(atom, atom, atom.length);
      Plane.center(atom);
      float energy = Kernels.dot(atom, atom, atom.length);
      if (energy > 1e-8 * before) {
        Kernels.scale((float) (1 / Math.sqrt(energy)), atom, atom, atom.length);
        kept.add(atom);
      }
    }
    if (kept.isEmpty()) {
      throw new InputException("the model's atoms are all flat: leave out `model`");
    }
    return DenseMatrix.of(kept.toArray(float[][]::new));
  }
}
