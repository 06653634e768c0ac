package io.sparsefold.workflows.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.StoredModel;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Restores the planes of one image. Colour is restored as brightness and two differences of colour,
 * which keeps white noise white and puts most of the detail into one plane.
 *
 * @param model a model of patches; without one, atoms are learned from each image
 */
public record ImageRestoration(@Nullable StoredModel model, long seed) {
  /** An encoder suits a level of corruption within this factor of its own. */
  private static final double NEAR = 4.0 / 3;

  /** Noise below this share of a plane's contrast counts as none. */
  private static final double FAINT = 1e-3;

  // The λ that atoms are learned with is a multiple of the noise, or else a share of the plane's
  // contrast if that is more. The first and the last were tuned on set12.
  private static final double NOISE_LAMBDA = 3;
  private static final double LEAST_LAMBDA = 0.15;
  private static final double LEAST_LAMBDA_WITH_HOLES = 0.4;

  /** An orthonormal basis of colours. */
  private static final double[][] OPPONENT = {
    {1 / Math.sqrt(3), 1 / Math.sqrt(3), 1 / Math.sqrt(3)},
    {1 / Math.sqrt(2), 0, -1 / Math.sqrt(2)},
    {1 / Math.sqrt(6), -2 / Math.sqrt(6), 1 / Math.sqrt(6)}
  };

  /** Refuses a model whose atoms are not patches of pixels. */
  public ImageRestoration {
    if (model != null && model.patch() < 2) {
      throw new InputException(
          "the model did not learn from patches of images: train one with `patch` and `noise`, or"
              + " leave out `model`");
    }
    if (model != null
        && !model.preprocessing().steps().stream()
            .allMatch(step -> step instanceof Step.CenterRow || step instanceof Step.UnitLength)) {
      throw new InputException(
          "the model's preprocessing (%s) changes each pixel in its own way: make one without, or leave out `model`"
              .formatted(String.join(", ", model.preprocessingSteps())));
    }
  }

  /** What the model's encoder was trained to undo, if it was. */
  public @Nullable Corruption trainedFor() {
    Denoising denoising =
        model == null || model.network() == null ? null : model.network().denoising();
    return denoising == null ? null : denoising.corruption();
  }

  /**
   * Restores one plane, or red, green and blue, in place. Returns the root mean square of the noise
   * levels that were used.
   *
   * @param noise its standard deviation, or null to estimate it
   */
  public double restore(List<Plane> planes, @Nullable Double noise, ExecutionContext context) {
    if (planes.size() == 3 && isGrey(planes)) { // Its noise is the same in all three.
      double level = restore(planes.subList(0, 1), noise, context);
      float[] grey = planes.get(0).pixels();
      planes.forEach(plane -> System.arraycopy(grey, 0, plane.pixels(), 0, grey.length));
      return level;
    }
    rotate(planes, false);
    double[] levels =
        planes.stream()
            .mapToDouble(plane -> noise != null ? noise : NoiseLevel.estimate(plane, context))
            .toArray();
    double level = Math.sqrt(Arrays.stream(levels).map(x -> x * x).average().orElseThrow());
    Plane first = planes.get(0);
    double missing = (double) first.holes() / first.pixels().length;
    boolean encodes = encoderSuits(level, missing, context.listener());
    DenseMatrix atoms = null;
    for (int i = 0; i < planes.size(); i++) {
      Plane plane = planes.get(i);
      double contrast = contrast(plane);
      double own = levels[i] > FAINT * contrast ? levels[i] : 0;
      Plane restored;
      if (contrast == 0 || (own == 0 && missing == 0)) {
        restored = plane.interpolated();
      } else if (encodes) {
        restored = encode(plane, own, context);
      } else {
        double least = (missing > 0 ? LEAST_LAMBDA_WITH_HOLES : LEAST_LAMBDA) * contrast;
        atoms = atoms != null ? atoms : atoms(plane, Math.max(NOISE_LAMBDA * own, least), context);
        restored =
            new OverlapAdd(plane, new SolverRestorer(atoms, own, contrast))
                .run("restoring", context);
      }
      merge(plane, restored, own == 0);
    }
    rotate(planes, true);
    return level;
  }

  /** Whether the encoder takes this image. The listener hears why not, or of a poor match. */
  private boolean encoderSuits(double noise, double missing, Listener listener) {
    Corruption trained = trainedFor();
    if (trained == null) {
      if (model != null && model.hasEncoder()) {
        listener.notice(
            "the encoder was trained without `noise` or `drop`, so its dictionary and the exact solver are used");
      }
      return false;
    }
    if (!Objects.requireNonNull(model)
        .preprocessing()
        .steps()
        .equals(List.of(new Step.CenterRow()))) {
      listener.warning(
          "the encoder was not trained on whole images, so its dictionary and the exact solver are used");
      return false;
    }
    if ((missing > 0) != (trained.drop() > 0) || (noise > 0) != (trained.noise() > 0)) {
      listener.warning(
          "the encoder was trained with `noise=%s` and `drop=%s`, which is another job, so its dictionary and the exact solver are used"
              .formatted(plain(trained.noise()), plain(trained.drop())));
      return false;
    }
    if (far(noise, trained.noise())) {
      listener.warning(
          "the encoder was trained with `noise=%s`, but the image has about %s of 255: a model trained at that level would do better"
              .formatted(plain(trained.noise()), plain(noise)));
    }
    if (far(missing, trained.drop())) {
      listener.warning(
          "the encoder was trained with `drop=%s`, but the image lacks a share of %s: a model trained at that share, or none, may do better"
              .formatted(plain(trained.drop()), plain(missing)));
    }
    return true;
  }

  private Plane encode(Plane plane, double noise, ExecutionContext context) {
    double trained = Objects.requireNonNull(trainedFor()).noise();
    PatchRestorer restorer =
        new NetworkRestorer(
            Objects.requireNonNull(model), noise > 0 && trained > 0 ? trained / noise : 1);
    Plane whole = filled(plane);
    Plane restored = new OverlapAdd(whole, restorer).run("restoring", context);
    // The encoder makes other errors on a turned image, so the mean of the two is better.
    Plane turned = new OverlapAdd(turn(whole), restorer).run("restoring", context);
    int width = whole.width();
    int height = whole.height();
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        float other = turned.pixels()[x * height + height - 1 - y];
        restored.pixels()[y * width + x] = (restored.pixels()[y * width + x] + other) / 2;
      }
    }
    return restored;
  }

  /** A copy that is turned clockwise by a right angle. */
  private static Plane turn(Plane plane) {
    int width = plane.width();
    int height = plane.height();
    float[] turned = new float[plane.pixels().length];
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        turned[x * height + height - 1 - y] = plane.pixels()[y * width + x];
      }
    }
    return new Plane(height, width, turned);
  }

  private DenseMatrix atoms(Plane plane, double lambda, ExecutionContext context) {
    return model != null
        ? PatchDictionary.of(model)
        : PatchDictionary.learn(filled(plane), lambda, seed, context);
  }

  /** Overwrites a plane with its restoration. What no patch reached is interpolated. */
  private static void merge(Plane plane, Plane restored, boolean onlyHoles) {
    float[] pixels = plane.pixels();
    for (int i = 0; i < pixels.length; i++) {
      if (!onlyHoles || Float.isNaN(pixels[i])) {
        pixels[i] = restored.pixels()[i];
      }
    }
    System.arraycopy(filled(plane).pixels(), 0, pixels, 0, pixels.length);
  }

  private static Plane filled(Plane plane) {
    return plane.holes() == 0 ? plane : plane.interpolated();
  }

  /** The standard deviation of the known pixels. */
  private static double contrast(Plane plane) {
    double mean = 0;
    double squares = 0;
    long count = 0;
    for (float pixel : plane.pixels()) {
      if (!Float.isNaN(pixel)) {
        double step = pixel - mean;
        mean += step / ++count;
        squares += step * (pixel - mean);
      }
    }
    return Math.sqrt(squares / Math.max(1, count));
  }

  /** Whether all planes are equal. */
  public static boolean isGrey(List<Plane> planes) {
    return planes.stream().allMatch(plane -> Arrays.equals(plane.pixels(), planes.get(0).pixels()));
  }

  /** Changes three planes to opponent colours, or back. A hole in one becomes a hole in all. */
  private static void rotate(List<Plane> planes, boolean back) {
    double[] pixel = new double[3];
    for (int i = 0; planes.size() == 3 && i < planes.get(0).pixels().length; i++) {
      for (int c = 0; c < 3; c++) {
        pixel[c] = planes.get(c).pixels()[i];
      }
      for (int c = 0; c < 3; c++) {
        double sum = 0;
        for (int k = 0; k < 3; k++) {
          sum += (back ? OPPONENT[k][c] : OPPONENT[c][k]) * pixel[k];
        }
        planes.get(c).pixels()[i] = (float) sum;
      }
    }
  }

  private static boolean far(double given, double trained) {
    return given > NEAR * trained || trained > NEAR * given;
  }

  private static String plain(double value) {
    return new BigDecimal(value, new MathContext(2)).stripTrailingZeros().toPlainString();
  }
}
