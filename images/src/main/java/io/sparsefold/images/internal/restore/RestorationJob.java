package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageDecoder;
import io.sparsefold.data.internal.images.ImageLines;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.images.Restored;
import io.sparsefold.images.internal.restore.BandedImage.Band;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.UnitLength;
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
 * @param model a model of patches; without one, atoms are learned from each image
 * @param noise in the image's own units, or null for the default
 * @param estimates whether the noise is estimated in an image with holes too
 */
public record RestorationJob(
    @Nullable Model model, long seed, @Nullable Double noise, boolean estimates, int bandPixels) {
  /** The usual size of a band. It does not depend on the heap, so that the result does not. */
  public static final int BAND_PIXELS = 1 << 20;

  /** What a pixel of a band needs, in all its forms. */
  private static final double BYTES_PER_PIXEL = 80;

  /** A given noise that is this many times too low was probably meant for 8 bits. */
  private static final double OTHER_UNITS = 8;

  /** Refuses a model whose atoms are not patches of pixels. */
  public RestorationJob {
    if (model != null && model.patch() < 2) {
      throw new InputException(
          "the model did not learn from patches of images: train one with `patch` and `noise`, or leave out `model`");
    }
    if (model != null
        && !model.preprocessing().steps().stream()
            .allMatch(step -> step instanceof CenterRow || step instanceof UnitLength)) {
      throw new InputException(
          "the model's preprocessing (%s) changes each pixel in its own way: make one without, or leave out `model`"
              .formatted(String.join(", ", model.preprocessingSteps())));
    }
  }

  /** A folder's progress is counted in images, and each of its warnings is given once. */
  public List<Restored> run(List<RestorationFiles> all, ExecutionContext context) {
    ExecutionContext each = all.size() == 1 ? context : context.repeated();
    List<Restored> results = new ArrayList<>();
    for (RestorationFiles files : all) {
      try (ImageLines image = open(files.input());
          ImageLines mask = beside(image, files.mask());
          ImageLines clean = beside(image, files.clean())) {
        results.add(run(files, BandedImage.of(image, mask, bandPixels), clean, each));
      }
      context.progress("restoring", results.size(), all.size());
    }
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
    DecodedImage image =
        new DecodedImage(width, rows.rows(), List.of(pixels), null, SampleType.FLOAT32);
    BandedImage banded = BandedImage.of(image, null, bandPixels);
    RestorationPlan plan = new RestorationPlan(this, new ImageSummary(banded, context), context);
    float[][] restored = new float[rows.rows()][];
    for (Band band : banded.bands()) {
      DecodedImage lines = plan.restore(banded, band, context);
      for (int y = 0; y < lines.height(); y++) {
        restored[band.from() + y] = lines.lines(y, y + 1).channels().get(0);
      }
    }
    return DenseMatrix.of(restored);
  }

  private Restored run(
      RestorationFiles files,
      BandedImage image,
      @Nullable ImageLines clean,
      ExecutionContext context) {
    String name = files.input().toString();
    double bytes = BYTES_PER_PIXEL * image.image().width() * image.bands().get(0).to();
    Limits.requireHeap(bytes, name + ": a band of its lines", "cut it into narrower parts");
    ImageSummary summary = Locations.withLocation(name, () -> new ImageSummary(image, context));
    ImageFormat.of(files.output()).requireRoom(files.output(), summary, context);
    SampleType type = summary.type;
    if (type.unit() > 1
        && noise != null
        && noise > 0
        && summary.noise(0, context) * type.unit() > OTHER_UNITS * noise) {
      String units =
          "with %d bits, its units run up to %d".formatted(type.bits(), (1 << type.bits()) - 1);
      context.warning("the image is far noisier than `noise` says: " + units);
    }
    RestorationPlan plan = new RestorationPlan(this, summary, context);
    // Only noise that is there can have been clipped, however much the user asks to remove.
    double clipped =
        type.isScaled() && summary.range.isSaturated() && plan.noise > 0
            ? Math.min(plan.noise, noise == null ? plan.noise : 2 * summary.noise(0, context))
            : 0;
    ImageQuality before = new ImageQuality();
    ImageQuality after = new ImageQuality();
    try (ImageEncoder output = new ImageEncoder(files.output(), summary)) {
      for (Band band : image.bands()) {
        DecodedImage lines = plan.restore(image, band, context);
        if (clipped > 0) {
          lines.channels().forEach(samples -> NoiseLevel.unclip(samples, clipped));
        }
        output.append(lines);
        if (clean != null) {
          DecodedImage original = clean.lines(band.from(), band.to());
          BandedImage.withHoles(original, i -> original.isHidden(i) || lines.isHidden(i));
          List<Plane> truth = like(lines, original.planes(), files);
          after.add(lines.planes(), truth);
          before.add(image.read(band).planes(), truth);
        }
      }
      output.commit(files.input());
    }
    return new Restored(
        files.input(),
        files.output(),
        noise != null ? noise : plan.noise * type.unit(),
        summary.holes(),
        finite(before.psnr()),
        finite(after.psnr()),
        finite(after.ssim()));
  }

  /** Opens a file that holds one image, or an npy array. */
  static ImageLines open(Path file) {
    return ImageFormat.NPY.names(file.toString())
        ? NpyImage.open(file)
        : ImageDecoder.single(file, ImageDecoder.KEPT_PIXELS);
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
    ImageLines other = file == null ? null : open(file);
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
