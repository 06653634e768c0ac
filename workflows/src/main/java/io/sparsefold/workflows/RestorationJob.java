package io.sparsefold.workflows;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.GreyImage;
import io.sparsefold.data.internal.images.ImageEncoder;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.workflows.internal.restore.ImageQuality;
import io.sparsefold.workflows.internal.restore.ImageRestoration;
import io.sparsefold.workflows.internal.restore.NoiseLevel;
import io.sparsefold.workflows.internal.restore.RestorationFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Restorer}'s way from files to files.
 *
 * @param noise in the image's own units, or null for the default
 * @param estimates whether the noise is estimated in an image with holes too
 */
record RestorationJob(ImageRestoration restoration, @Nullable Double noise, boolean estimates) {
  private static final float WHITE = 255;

  /** Pixels beyond this would overflow a patch's energy. */
  private static final float LARGEST = 1e12f;

  /** A given noise that is this many times too low was probably meant for 8 bits. */
  private static final double OTHER_UNITS = 8;

  /** A folder's progress is counted in images, and each of its warnings is given once. */
  List<Restorer.Restored> run(List<RestorationFiles> all, ExecutionContext context) {
    if (all.size() == 1) {
      return List.of(run(all.get(0), context));
    }
    Set<String> said = new HashSet<>();
    Listener outer = context.listener();
    Listener once =
        new Listener() {
          @Override
          public void notice(String message) {
            if (said.add(message)) {
              outer.notice(message);
            }
          }

          @Override
          public void warning(String message) {
            if (said.add(message)) {
              outer.warning(message);
            }
          }

          @Override
          public boolean cancelled() {
            return outer.cancelled();
          }
        };
    List<Restorer.Restored> results = new ArrayList<>();
    for (RestorationFiles files : all) {
      context.progress("restoring", results.size(), all.size());
      results.add(run(files, new ExecutionContext(context.threads(), once)));
    }
    context.progress("restoring", all.size(), all.size());
    return List.copyOf(results);
  }

  DenseMatrix run(DenseMatrix image, ExecutionContext context) {
    int width = image.columns();
    Require.that(image.rows() > 0 && width > 0, "the image", "at least one pixel", image);
    Plane plane =
        new Plane(width, image.rows(), new float[Math.multiplyExact(width, image.rows())]);
    for (int y = 0; y < image.rows(); y++) {
      System.arraycopy(image.row(y), 0, plane.pixels(), y * width, width);
    }
    restore(List.of(plane), 1, context);
    float[][] rows = new float[image.rows()][];
    Arrays.setAll(rows, y -> Arrays.copyOfRange(plane.pixels(), y * width, (y + 1) * width));
    return DenseMatrix.of(rows);
  }

  private Restorer.Restored run(RestorationFiles files, ExecutionContext context) {
    DecodedImage image = RestorationFiles.read(files.input());
    List<Plane> planes = planes(image);
    if (files.mask() != null) {
      cutHoles(planes, beside(image, files.mask()));
    }
    List<Plane> clean = files.clean() == null ? null : clean(image, files.clean());
    OptionalDouble before =
        clean == null ? OptionalDouble.empty() : finite(ImageQuality.psnr(planes, clean));
    int missing = planes.stream().mapToInt(Plane::holes).max().orElseThrow();
    boolean whole = image.bitDepth() <= 16; // Such samples were scaled to run up to 255.
    double unit =
        whole && image.bitDepth() > 8 ? (Math.scalb(1.0, image.bitDepth()) - 1) / WHITE : 1;
    if (unit > 1
        && noise != null
        && noise > 0
        && NoiseLevel.estimate(planes.get(0), context) * unit > OTHER_UNITS * noise) {
      context
          .listener()
          .warning(
              "the image is far noisier than `noise` says: with %d bits, its units run up to %d"
                  .formatted(image.bitDepth(), Math.round(unit * WHITE)));
    }
    double level =
        Locations.withLocation(files.input().toString(), () -> restore(planes, unit, context));
    if (whole && level > 0) {
      planes.forEach(plane -> NoiseLevel.unclip(plane.pixels(), level));
    }
    ImageEncoder.write(
        ImageEncoder.quantize(image, files.output(), context.listener()), files.output());
    return new Restorer.Restored(
        files.input(),
        files.output(),
        noise != null ? noise : level * unit,
        missing,
        before,
        clean == null ? OptionalDouble.empty() : finite(ImageQuality.psnr(planes, clean)),
        clean == null ? OptionalDouble.empty() : finite(ImageQuality.ssim(planes, clean)));
  }

  /** Restores planes in place, and returns their noise. One of their steps is so many units. */
  private double restore(List<Plane> planes, double unit, ExecutionContext context) {
    int pixels = planes.get(0).pixels().length;
    for (Plane plane : planes) {
      for (int i = 0; i < pixels; i++) {
        if (Math.abs(plane.pixels()[i]) > LARGEST) {
          throw new InputException(
              "the pixel at x=%d y=%d is %s: scale the image to run from 0 to 255, with NaN for a hole"
                  .formatted(i % plane.width(), i / plane.width(), plane.pixels()[i]));
        }
      }
    }
    int holes = planes.stream().mapToInt(Plane::holes).max().orElseThrow();
    if (holes == pixels) {
      throw new InputException(
          "every pixel is missing: a `mask` is black where pixels are missing, and white elsewhere");
    }
    Corruption trained = restoration.trainedFor();
    Limits.requireHeap(
        4.0 * pixels * (planes.size() + (holes > 0 ? 4 : trained != null ? 3 : 1)),
        "restoring it",
        "cut it into parts");
    boolean expectsBoth = trained != null && trained.noise() > 0 && trained.drop() > 0;
    Double level = noise != null ? Double.valueOf(noise / unit) : null;
    if (level == null && holes > 0 && !estimates && !expectsBoth) {
      level = 0.0;
    }
    return restoration.restore(planes, level, context);
  }

  /** A mask's pixel is black if it is darker than half of the mask's lightest. */
  private static void cutHoles(List<Plane> planes, DecodedImage mask) {
    float[] grey = GreyImage.of(mask).pixels();
    float middle = Kernels.largestMagnitude(grey, grey.length) / 2;
    for (Plane plane : planes) {
      for (int i = 0; i < grey.length; i++) {
        plane.pixels()[i] = grey[i] > middle ? plane.pixels()[i] : Float.NaN;
      }
    }
  }

  private static List<Plane> clean(DecodedImage image, Path file) {
    List<Plane> planes = planes(beside(image, file));
    int channels = image.channels().size();
    if (planes.size() > channels && !ImageRestoration.isGrey(planes)) {
      throw new InputException(file + ": is in colour, but the image to restore is grey");
    }
    return planes.size() == channels ? planes : Collections.nCopies(channels, planes.get(0));
  }

  private static DecodedImage beside(DecodedImage image, Path file) {
    DecodedImage other = RestorationFiles.read(file);
    if (other.width() != image.width() || other.height() != image.height()) {
      throw new InputException(
          "%s: is %dx%d, but the image to restore is %dx%d: give one of the same size"
              .formatted(file, other.width(), other.height(), image.width(), image.height()));
    }
    return other;
  }

  private static List<Plane> planes(DecodedImage image) {
    return image.channels().stream()
        .map(pixels -> new Plane(image.width(), image.height(), pixels))
        .toList();
  }

  private static OptionalDouble finite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }
}
