package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what restores the planes of an image.
 *
 * @param model a model of patches; without one, atoms are learned from each image
 */
public record ImageRestoration(@Nullable Model model, long seed) {
  /** An encoder suits a level of corruption within this factor of its own. */
  private static final double NEAR = 4.0 / 3;

  /** Noise below this share of a plane's contrast counts as none. */
  private static final double FAINT = 1e-3;

  private static final double USUAL_CONTRAST = 50;

  // The λ that atoms are learned with is a multiple of the noise, or else a share of the plane's
  // contrast if that is more. The first and the last were tuned on set12.
  private static final double NOISE_LAMBDA = 3;
  private static final double LEAST_LAMBDA = 0.15;
  private static final double LEAST_LAMBDA_WITH_HOLES = 0.4;

  /** Refuses a model whose atoms are not patches of pixels. */
  public ImageRestoration {
    if (model != null && model.patch() < 2) {
      throw new InputException(
          "the model did not learn from patches of images: train one with `patch` and `noise`, or"
              + " leave out `model`");
    }
    if (model != null
        && !model.preprocessing().steps().stream()
            .allMatch(step -> step instanceof CenterRow || step instanceof UnitLength)) {
      throw new InputException(
          "the model's preprocessing (%s) changes each pixel in its own way: make one without, or leave out `model`"
              .formatted(String.join(", ", model.preprocessingSteps())));
    }
  }

  /** What the model's encoder was trained to undo, if it was. */
  @Nullable Corruption trainedFor() {
    Denoising denoising =
        model == null || model.network() == null ? null : model.network().denoising();
    return denoising == null ? null : denoising.corruption();
  }

  /**
   * Chooses how to restore an image, and learns atoms from it if they are needed.
   *
   * @param noise its standard deviation, or null to estimate it
   */
  Plan plan(ImageSummary image, @Nullable Double noise, ExecutionContext context) {
    double[] levels = new double[image.planes()];
    Arrays.setAll(levels, i -> noise != null ? noise : image.noise(i, context));
    double level = Math.sqrt(Arrays.stream(levels).map(x -> x * x).average().orElseThrow());
    boolean encodes = encoderSuits(level, image.missing(), context.listener());
    List<BiConsumer<Plane, ExecutionContext>> steps = new ArrayList<>();
    DenseMatrix atoms = null;
    for (int i = 0; i < levels.length; i++) {
      double contrast = image.contrast(i);
      double own = levels[i] > FAINT * contrast ? levels[i] : 0;
      if (contrast == 0 || (own == 0 && image.holes() == 0)) {
        steps.add((plane, within) -> merge(plane, plane, true));
      } else if (encodes) {
        double trained = Objects.requireNonNull(trainedFor()).noise();
        PatchRestorer network =
            new NetworkRestorer(
                Objects.requireNonNull(model),
                own > 0 && trained > 0 ? trained / own : gain(image));
        steps.add((plane, within) -> merge(plane, encode(plane, network, within), own == 0));
      } else {
        double least = (image.holes() > 0 ? LEAST_LAMBDA_WITH_HOLES : LEAST_LAMBDA) * contrast;
        if (atoms == null) {
          atoms =
              model != null
                  ? PatchDictionary.of(model)
                  : PatchDictionary.learn(
                      image.sample(i), Math.max(NOISE_LAMBDA * own, least), seed, context);
        }
        PatchRestorer solver = new SolverRestorer(atoms, own, contrast);
        steps.add(
            (plane, within) -> merge(plane, new OverlapAdd(plane, solver).run(within), own == 0));
      }
    }
    return new Plan(level, model != null ? model.patch() : PatchDictionary.SIDE, steps);
  }

  /**
   * The way to restore one image.
   *
   * @param noise the root mean square of its planes' noise levels
   * @param side that of its patches
   */
  record Plan(double noise, int side, List<BiConsumer<Plane, ExecutionContext>> steps) {
    /** Restores some lines in place: grey, or red, green and blue. */
    void restore(List<Plane> lines, ExecutionContext context) {
      List<Plane> planes = lines.subList(0, steps.size());
      // The way through other colours rounds, but without noise the known pixels are to stay.
      List<float[]> given =
          noise > 0 ? List.of() : planes.stream().map(plane -> plane.pixels().clone()).toList();
      OpponentColours.fromRgb(planes);
      for (int i = 0; i < planes.size(); i++) {
        steps
            .get(i)
            .accept(
                planes.get(i), context.part((double) i / planes.size(), (i + 1.0) / planes.size()));
      }
      OpponentColours.toRgb(planes);
      for (int c = 0; c < given.size(); c++) {
        float[] pixels = planes.get(c).pixels();
        for (int i = 0; i < pixels.length; i++) {
          pixels[i] = Float.isNaN(given.get(c)[i]) ? pixels[i] : given.get(c)[i];
        }
      }
      float[] grey = lines.get(0).pixels();
      for (Plane copy : lines.subList(steps.size(), lines.size())) {
        System.arraycopy(grey, 0, copy.pixels(), 0, grey.length);
      }
    }
  }

  /**
   * What brings an image in other units to the contrast of the pictures that encoders learn from.
   */
  private static double gain(ImageSummary image) {
    double contrast = Math.max(image.contrast(0), image.contrast(image.planes() - 1));
    return image.type().isScaled() || (contrast > 2 && contrast < 255)
        ? 1
        : USUAL_CONTRAST / contrast;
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
    if (!Objects.requireNonNull(model).preprocessing().steps().equals(List.of(new CenterRow()))) {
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

  private static Plane encode(Plane plane, PatchRestorer restorer, ExecutionContext context) {
    Plane whole = filled(plane);
    Plane restored = new OverlapAdd(whole, restorer).run(context.part(0, 0.5));
    // The encoder makes other errors on a turned image, so the mean of the two is better.
    Plane turned = new OverlapAdd(turn(whole), restorer).run(context.part(0.5, 1));
    float[] other = turn(turn(turn(turned))).pixels();
    for (int i = 0; i < other.length; i++) {
      restored.pixels()[i] = (restored.pixels()[i] + other[i]) / 2;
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

  private static boolean far(double given, double trained) {
    return given > NEAR * trained || trained > NEAR * given;
  }

  private static String plain(double value) {
    return new BigDecimal(value, new MathContext(2)).stripTrailingZeros().toPlainString();
  }
}
