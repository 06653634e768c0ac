package io.sparsefold.images.internal.restore;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.images.internal.restore.BandedImage.Band;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * What one pass over an image tells of it as a whole, so that all its bands are restored alike. Its
 * planes are grey alone, if all channels are equal, and else {@link OpponentColours}.
 */
final class ImageSummary {
  /** Pixels beyond this would overflow a patch's energy. */
  private static final float LARGEST = 1e12f;

  // An image of several bands is sampled in so many crops of this side.
  private static final int CROPS = 128;
  private static final int CROP = 64;

  /** The cells along a side of the thumbnail. */
  private static final int CELLS = 64;

  final int width;
  final int height;
  final SampleRange range = new SampleRange();
  SampleType type = SampleType.UINT8;
  int channels;
  boolean hasAlpha;

  /** Whether some pixel is not opaque. */
  boolean transparent;

  private final List<List<Plane>> crops = new ArrayList<>();
  private final double[] means = new double[3];
  private final double[] squares = new double[3];

  /** The mean of each cell's known pixels, in each of the image's own channels. */
  private final float[][] cellMeans = new float[3][CELLS * CELLS];

  private final long[][] cellCounts = new long[3][CELLS * CELLS];

  private boolean grey = true;

  private long hidden;
  private long known;

  /** Reads the image, and refuses one that cannot be restored. */
  ImageSummary(BandedImage image, ExecutionContext context) {
    List<Band> bands = image.bands();
    width = image.image().width();
    height = image.image().height();

    long wanted = Math.min(CROPS, (long) width * height / (CROP * CROP));
    SplittableRandom random = new SplittableRandom(0);
    for (Band band : bands) {
      DecodedImage lines = image.read(band);
      List<Plane> planes = lines.planes();
      type = lines.type();
      channels = planes.size();
      grey &= OpponentColours.isGrey(planes);
      float[] alpha = lines.alpha();
      hasAlpha = alpha != null;
      for (int i = 0; alpha != null && i < alpha.length; i++) {
        transparent |= alpha[i] < 1;
        hidden += alpha[i] == 0 ? 1 : 0;
      }
      for (int channel = 0; channel < channels; channel++) {
        addSamples(planes.get(channel), channel, band.from(), bands.size() > 1);
      }
      if (bands.size() == 1) {
        crops.add(crop(planes, width, height, random));
      } else {
        for (long i = wanted * band.from() / height; i < wanted * band.to() / height; i++) {
          crops.add(
              crop(planes, Math.min(CROP, width), Math.min(CROP, band.to() - band.from()), random));
        }
        context.progress("reading", band.to(), height);
      }
      OpponentColours.fromRgb(planes);
      addMoments(planes);
    }
    if (known == 0) {
      throw new InputException(
          "every pixel is missing or transparent: a `mask` is black where pixels are missing, and white elsewhere");
    }
    if (type.bits() >= 32 && !type.equals(SampleType.FLOAT32) && range.isFlattened(contrast(0))) {
      throw new InputException(
          "its values, %s, differ too little for the float32 that they are restored in: subtract their offset"
              .formatted(range));
    }
    if (!grey) {
      crops.forEach(OpponentColours::fromRgb);
    }
  }

  /** The number of planes to restore. */
  int planes() {
    return grey ? 1 : channels;
  }

  /** The number of missing pixels that can be seen. */
  long holes() {
    return (long) width * height - known - hidden;
  }

  /** Their share of the pixels that can be seen. */
  double missing() {
    return holes() / (double) (holes() + known);
  }

  /** The estimated deviation of a plane's noise. */
  double noise(int plane, ExecutionContext context) {
    return NoiseLevel.estimate(sample(plane), context);
  }

  /** The standard deviation of a plane's known pixels. */
  double contrast(int plane) {
    return Math.sqrt(squares[plane] / known / (grey ? channels : 1));
  }

  /** Crops that stand for a plane. For a small image, that is the whole plane. */
  List<Plane> sample(int plane) {
    return crops.stream().map(crop -> crop.get(plane)).toList();
  }

  /**
   * Fills the holes in one line of a band from the thumbnail. A hole that is taller than the band
   * then has something to be interpolated from.
   *
   * @param top the band's first line in the image
   */
  void fillLine(List<Plane> band, int top, int line) {
    for (int channel = 0; channel < channels; channel++) {
      float[] cells = cellMeans[channel].clone();
      for (int i = 0; i < cells.length; i++) {
        cells[i] = cellCounts[channel][i] > 0 ? cells[i] : Float.NaN;
      }
      float[] thumbnail = new Plane(CELLS, CELLS, cells).interpolated().pixels();
      float[] pixels = band.get(channel).pixels();
      for (int x = 0, at = (line - top) * width; x < width; x++, at++) {
        pixels[at] = Float.isNaN(pixels[at]) ? thumbnail[cell(x, line)] : pixels[at];
      }
    }
  }

  private int cell(int x, int y) {
    return (int) ((long) y * CELLS / height * CELLS + (long) x * CELLS / width);
  }

  private void addSamples(Plane plane, int channel, int top, boolean toThumbnail) {
    for (int y = 0, i = 0; y < plane.height(); y++) {
      for (int x = 0; x < width; x++) {
        float pixel = plane.pixels()[i++];
        if (Math.abs(pixel) > LARGEST) {
          throw new InputException(
              "the pixel at x=%d y=%d is %s: scale the image to run from 0 to 255, with NaN for a hole"
                  .formatted(x, top + y, pixel));
        }
        if (Float.isNaN(pixel)) {
          continue;
        }
        range.add(pixel);
        if (toThumbnail) {
          int cell = cell(x, top + y);
          cellMeans[channel][cell] +=
              (pixel - cellMeans[channel][cell]) / (float) ++cellCounts[channel][cell];
        }
      }
    }
  }

  private void addMoments(List<Plane> planes) {
    long before = known;
    for (int c = 0; c < channels; c++) {
      known = before;
      for (float pixel : planes.get(c).pixels()) {
        if (!Float.isNaN(pixel)) {
          double step = pixel - means[c];
          means[c] += step / (double) ++known;
          squares[c] += step * (pixel - means[c]);
        }
      }
    }
  }

  private static List<Plane> crop(
      List<Plane> planes, int columns, int rows, SplittableRandom random) {
    int x = random.nextInt(planes.get(0).width() - columns + 1);
    int y = random.nextInt(planes.get(0).height() - rows + 1);
    return planes.stream().map(plane -> plane.crop(x, y, columns, rows)).toList();
  }
}
