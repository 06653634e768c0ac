package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageEncoder;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.images.Restored;
import io.sparsefold.models.internal.Corruption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A restorer's way from files to files. An image goes through it a {@link Band} at a time, so its
 * height costs no memory.
 *
 * @param noise in the image's own units, or null for the default
 * @param estimates whether the noise is estimated in an image with holes too
 */
public record RestorationJob(
    ImageRestoration restoration, @Nullable Double noise, boolean estimates, int bandPixels) {
  /** The usual size of a band. It does not depend on the heap, so that the result does not. */
  public static final int BAND_PIXELS = 1 << 20;

  private static final float WHITE = 255;

  /** What a pixel of a band needs, in all its forms. */
  private static final double BYTES_PER_PIXEL = 80;

  /** A given noise that is this many times too low was probably meant for 8 bits. */
  private static final double OTHER_UNITS = 8;

  /** A folder's progress is counted in images, and each of its warnings is given once. */
  public List<Restored> run(List<RestorationFiles> all, ExecutionContext context) {
    if (all.size() == 1) {
      return List.of(run(all.get(0), context));
    }
    ExecutionContext each = context.repeated();
    List<Restored> results = new ArrayList<>();
    for (RestorationFiles files : all) {
      context.progress("restoring", results.size(), all.size());
      results.add(run(files, each));
    }
    context.progress("restoring", all.size(), all.size());
    return List.copyOf(results);
  }

  /** Restores a grey image in memory. */
  public DenseMatrix run(DenseMatrix rows, ExecutionContext context) {
    int width = rows.columns();
    Require.that(rows.rows() > 0 && width > 0, "the image", "at least one pixel", rows);
    float[] pixels = new float[Math.multiplyExact(width, rows.rows())];
    for (int y = 0; y < rows.rows(); y++) {
      System.arraycopy(rows.row(y), 0, pixels, y * width, width);
    }
    DecodedImage image = new DecodedImage(width, rows.rows(), List.of(pixels), null, Float.SIZE);
    ImageSummary summary = new ImageSummary(image, bands(image), "", context);
    ImageRestoration.Plan plan = plan(summary, 1, context);
    float[][] restored = new float[rows.rows()][];
    for (Band band : bands(image)) {
      DecodedImage lines = restore(image, band, summary, plan, context);
      for (int y = 0; y < lines.height(); y++) {
        restored[band.from() + y] = lines.lines(y, y + 1).channels().get(0);
      }
    }
    return DenseMatrix.of(restored);
  }

  private Restored run(RestorationFiles files, ExecutionContext context) {
    try (ImageLines image = ImageLines.open(files.input());
        ImageLines mask = beside(image, files.mask());
        ImageLines clean = beside(image, files.clean())) {
      Band first = bands(image).get(0);
      Limits.requireHeap(
          BYTES_PER_PIXEL * image.width() * first.to(),
          files.input() + ": a band of its lines",
          "cut it into narrower parts");
      DecodedImage like = first.read(image).lines(0, 1);
      try (ImageEncoder output =
          new ImageEncoder(files.output(), like, image.height(), context.listener())) {
        return run(
            files,
            mask == null ? image : MaskedImage.of(image, mask, bands(mask)),
            like.bitDepth(),
            clean,
            output,
            context);
      }
    }
  }

  private Restored run(
      RestorationFiles files,
      ImageLines image,
      int bits,
      @Nullable ImageLines clean,
      ImageEncoder output,
      ExecutionContext context) {
    ImageSummary summary = new ImageSummary(image, bands(image), files.input().toString(), context);
    boolean whole = bits <= 16; // Such samples were scaled to run up to 255.
    double unit = whole && bits > 8 ? (Math.scalb(1.0, bits) - 1) / WHITE : 1;
    if (unit > 1
        && noise != null
        && noise > 0
        && NoiseLevel.estimate(summary.sample(0), context) * unit > OTHER_UNITS * noise) {
      context
          .listener()
          .warning(
              "the image is far noisier than `noise` says: with %d bits, its units run up to %d"
                  .formatted(bits, Math.round(unit * WHITE)));
    }
    ImageRestoration.Plan plan = plan(summary, unit, context);
    ImageQuality before = new ImageQuality();
    ImageQuality after = new ImageQuality();
    for (Band band : bands(image)) {
      DecodedImage lines = restore(image, band, summary, plan, context);
      if (whole && plan.noise() > 0) {
        lines.channels().forEach(samples -> NoiseLevel.unclip(samples, plan.noise()));
      }
      output.append(lines);
      if (clean != null) {
        List<Plane> truth = like(lines, band.read(clean).planes(), files);
        after.add(lines.planes(), truth);
        before.add(band.read(image).planes(), truth);
      }
    }
    output.commit();
    return new Restored(
        files.input(),
        files.output(),
        noise != null ? noise : plan.noise() * unit,
        summary.holes(),
        finite(before.psnr()),
        finite(after.psnr()),
        finite(after.ssim()));
  }

  private List<Band> bands(ImageLines image) {
    return Band.of(image, bandPixels);
  }

  /** The plan for an image, one of whose steps is so many units. */
  private ImageRestoration.Plan plan(ImageSummary summary, double unit, ExecutionContext context) {
    Corruption trained = restoration.trainedFor();
    boolean expectsBoth = trained != null && trained.noise() > 0 && trained.drop() > 0;
    Double level = noise != null ? Double.valueOf(noise / unit) : null;
    if (level == null && summary.holes() > 0 && !estimates && !expectsBoth) {
      level = 0.0;
    }
    return restoration.plan(summary, level, context);
  }

  /** Restores a band together with the lines that its patches reach, so that no seam shows. */
  private static DecodedImage restore(
      ImageLines image,
      Band band,
      ImageSummary summary,
      ImageRestoration.Plan plan,
      ExecutionContext context) {
    Band wide = band.widened(plan.side() + 2, image);
    DecodedImage lines = wide.read(image);
    if (wide.from() > 0) {
      summary.fillLine(lines.planes(), wide.from(), wide.from());
    }
    if (wide.to() < image.height()) {
      summary.fillLine(lines.planes(), wide.from(), wide.to() - 1);
    }
    double height = image.height();
    plan.restore(lines.planes(), context.part(band.from() / height, band.to() / height));
    return lines.lines(band.from() - wide.from(), band.to() - wide.from());
  }

  /** Clean planes, as many as an image has. */
  private static List<Plane> like(DecodedImage image, List<Plane> clean, RestorationFiles files) {
    int channels = image.channels().size();
    if (clean.size() > channels && !OpponentColours.isGrey(clean)) {
      throw new InputException(files.clean() + ": is in colour, but the image to restore is grey");
    }
    return clean.size() == channels ? clean : Collections.nCopies(channels, clean.get(0));
  }

  /** Opens a file that goes with an image, if there is one. */
  private static @Nullable ImageLines beside(ImageLines image, @Nullable Path file) {
    ImageLines other = file == null ? null : ImageLines.open(file);
    if (other != null && (other.width() != image.width() || other.height() != image.height())) {
      other.close();
      throw new InputException(
          "%s: is %dx%d, but the image to restore is %dx%d: give one of the same size"
              .formatted(file, other.width(), other.height(), image.width(), image.height()));
    }
    return other;
  }

  private static OptionalDouble finite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }
}
