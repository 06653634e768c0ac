package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Atoms of mean 0 and length 1 for a {@link SolverRestorer}. */
public final class PatchDictionary {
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
    float[][] patches = draw(crops.stream().map(Plane::interpolated).toList(), SIDE, PATCHES, seed);
    if (patches.length < PATCHES_PER_ATOM * start.rows()) {
      return start;
    }
    Teacher.Builder lasso = Teacher.builder().method(Method.LASSO).lambda(lambda).normalize(false);
    lasso.initialDictionary(start).iterations(PASSES).seed(seed).threads(context.threads());
    return of(lasso.build().teach(DenseMatrix.of(patches), context.quiet().listener()));
  }

  /**
   * At most so many patches less their means, from all over some crops; none flat or with a hole.
   */
  public static float[][] draw(List<Plane> crops, int side, int most, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<float[]> kept = new ArrayList<>();
    for (Plane crop : crops) {
      int across = Math.max(0, crop.width() - side + 1);
      long places = (long) across * Math.max(0, crop.height() - side + 1);
      int count = (int) Math.min(most / crops.size(), places);
      for (int i = 0; i < count; i++) {
        long place = random.nextLong(places * i / count, places * (i + 1) / count);
        float[] patch = new float[side * side];
        crop.copyPatch((int) (place % across), (int) (place / across), side, patch);
        Plane.center(patch);
        if (Kernels.largestMagnitude(patch, patch.length) > 0) {
          kept.add(patch);
        }
      }
    }
    return kept.toArray(float[][]::new);
  }

  /** A model's atoms, without those that are flat. */
  static DenseMatrix of(Model model) {
    return normalized(model.dictionary());
  }

  private static DenseMatrix dct(int side, int frequencies) {
    double[][] waves = new double[frequencies][side];
    for (int k = 0; k < frequencies; k++) {
      double pace = Math.PI * k / frequencies;
      double[] wave =
          IntStream.range(0, side).mapToDouble(i -> StrictMath.cos(pace * (i + 0.5))).toArray();
      double mean = k == 0 ? 0 : Arrays.stream(wave).sum() / side;
      Arrays.setAll(waves[k], i -> wave[i] - mean);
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
      Subspace.normalize(atom);
      Plane.center(atom);
      if (Subspace.normalize(atom) > 1e-4) {
        kept.add(atom);
      }
    }
    if (kept.isEmpty()) {
      throw new InputException("the model's atoms are all flat: leave out `model`");
    }
    return DenseMatrix.of(kept.toArray(float[][]::new));
  }
}
