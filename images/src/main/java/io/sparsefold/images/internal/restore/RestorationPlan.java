package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.images.internal.restore.BandedImage.Band;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The way to restore one image: what restores each of its planes. */
final class RestorationPlan {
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

  /** The root mean square of its planes' noise levels. */
  final double noise;

  private final ImageSummary image;
  private final int side;

  private final double[] levels;

  /** A plane without one is at most interpolated. */
  private final @Nullable PatchRestorer[] restorers;

  /** Chooses, and learns atoms from the image if they are needed. */
  RestorationPlan(RestorationJob job, ImageSummary image, ExecutionContext context) {
    this.image = image;
    Model model = job.model();
    Denoising denoising =
        model == null || model.network() == null ? null : model.network().denoising();
    Corruption trained = denoising == null ? null : denoising.corruption();
    boolean expectsBoth = trained != null && trained.noise() > 0 && trained.drop() > 0;
    boolean estimates = image.holes() == 0 || job.estimates() || expectsBoth;
    Double given = job.noise();
    levels = new double[image.planes()];
    Arrays.setAll(
        levels,
        i -> given != null ? given / image.type.unit() : estimates ? image.noise(i, context) : 0);
    noise = Math.sqrt(Arrays.stream(levels).map(x -> x * x).average().orElseThrow());
    side = model != null ? model.patch() : PatchDictionary.SIDE;
    restorers = new PatchRestorer[levels.length];
    boolean encodes =
        model != null && encoderSuits(model, trained, image.missing(), context.listener());
    DenseMatrix atoms = null;
    for (int i = 0; i < levels.length; i++) {
      double contrast = image.contrast(i);
      levels[i] = contrast > 0 && levels[i] > FAINT * contrast ? levels[i] : 0;
      if (contrast == 0 || (levels[i] == 0 && image.holes() == 0)) {
        continue;
      }
      if (encodes && model != null && trained != null) {
        boolean noisy = levels[i] > 0 && trained.noise() > 0;
        restorers[i] =
            new NetworkRestorer(model, noisy ? trained.noise() / levels[i] : gain(image));
        continue;
      }
      double least = (image.holes() > 0 ? LEAST_LAMBDA_WITH_HOLES : LEAST_LAMBDA) * contrast;
      double lambda = Math.max(NOISE_LAMBDA * levels[i], least);
      if (atoms == null) {
        atoms =
            model != null
                ? PatchDictionary.of(model)
                : PatchDictionary.learn(image.sample(i), lambda, job.seed(), context);
      }
      restorers[i] = new SolverRestorer(atoms, side, levels[i], contrast);
    }
  }

  /** Restores a band together with the lines that its patches reach, so that no seam shows. */
  DecodedImage restore(BandedImage source, Band band, ExecutionContext context) {
    int top = Math.max(0, band.from() - side - 2);
    int bottom = Math.min(image.height, band.to() + side + 2);
    DecodedImage lines = source.read(new Band(top, bottom));
    IntStream.of(top, bottom - 1)
        .filter(line -> line > 0 && line < image.height - 1)
        .forEach(line -> image.fillLine(lines.planes(), top, line));
    double height = image.height;
    restore(lines.planes(), context.part(band.from() / height, band.to() / height));
    return lines.lines(band.from() - top, band.to() - top);
  }

  /** Restores some lines in place: grey, or red, green and blue. */
  private void restore(List<Plane> lines, ExecutionContext context) {
    List<Plane> planes = lines.subList(0, levels.length);
    // The way through other colours rounds, but without noise the known pixels are to stay.
    List<float[]> given =
        noise > 0 ? List.of() : planes.stream().map(plane -> plane.pixels().clone()).toList();
    OpponentColours.fromRgb(planes);
    for (int i = 0; i < planes.size(); i++) {
      Plane plane = planes.get(i);
      PatchRestorer restorer = restorers[i];
      ExecutionContext part = context.part((double) i / planes.size(), (i + 1.0) / planes.size());
      Plane restored = restorer == null ? plane : restorer.restore(plane, part);
      if (levels[i] == 0) {
        copyKnown(plane.pixels(), restored.pixels());
      }
      copyKnown(restored.interpolated().pixels(), plane.pixels()); // Some holes no patch reaches.
    }
    OpponentColours.toRgb(planes);
    for (int c = 0; c < given.size(); c++) {
      copyKnown(given.get(c), planes.get(c).pixels());
    }
    lines.stream()
        .skip(planes.size())
        .forEach(copy -> copyKnown(lines.get(0).pixels(), copy.pixels()));
  }

  private static void copyKnown(float[] from, float[] to) {
    for (int i = 0; i < to.length; i++) {
      to[i] = Float.isNaN(from[i]) ? to[i] : from[i];
    }
  }

  /**
   * What brings an image in other units to the contrast of the pictures that encoders learn from.
   */
  private static double gain(ImageSummary image) {
    double contrast = Math.max(image.contrast(0), image.contrast(image.planes() - 1));
    return image.type.isScaled() || (contrast > 2 && contrast < 255)
        ? 1
        : USUAL_CONTRAST / contrast;
  }

  /** Whether the encoder takes this image. The listener hears why not, or of a poor match. */
  private boolean encoderSuits(
      Model model, @Nullable Corruption trained, double missing, Listener listener) {
    String instead = ", so its dictionary and the exact solver are used";
    if (trained == null) {
      if (model.hasEncoder()) {
        listener.notice("the encoder was trained without `noise` or `drop`" + instead);
      }
      return false;
    }
    String job =
        "the encoder was trained with `noise=%s` and `drop=%s`"
            .formatted(MessageText.label(trained.noise()), MessageText.label(trained.drop()));
    if (!model.preprocessing().steps().equals(List.of(new CenterRow()))) {
      listener.warning("the encoder was not trained on whole images" + instead);
      return false;
    } else if ((missing > 0) != (trained.drop() > 0) || (noise > 0) != (trained.noise() > 0)) {
      listener.warning(job + ", which is another job" + instead);
      return false;
    } else if (far(noise, trained.noise()) || far(missing, trained.drop())) {
      listener.warning(
          "%s, but the image has a noise of about %.0f of 255, and lacks a share of %.2f: a model trained at those levels would do better"
              .formatted(job, noise, missing));
    }
    return true;
  }

  private static boolean far(double given, double trained) {
    return given > NEAR * trained || trained > NEAR * given;
  }
}
