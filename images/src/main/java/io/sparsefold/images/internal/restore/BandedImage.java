package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An image that is read in bands of about so many pixels. It has holes where any mask is no lighter
 * than {@code dark}, and where it cannot be seen, so that a hidden colour affects nothing.
 */
record BandedImage(ImageLines image, @Nullable ImageLines mask, float dark, int pixels) {
  private static final int MIN_LINES = 64;

  /** A range of lines, which are held in memory together. */
  record Band(int from, int to) {}

  /** An image with holes where any mask is darker than half of its own lightest pixel. */
  static BandedImage of(ImageLines image, @Nullable ImageLines mask, int pixels) {
    BandedImage plain = new BandedImage(mask == null ? image : mask, null, 0, pixels);
    float lightest = 0;
    for (Band band : mask == null ? List.<Band>of() : plain.bands()) {
      float[] grey = plain.read(band).grey().pixels();
      lightest = Math.max(lightest, Kernels.largestMagnitude(grey, grey.length));
    }
    return new BandedImage(image, mask, lightest / 2, pixels);
  }

  /** Its bands, from the top. */
  List<Band> bands() {
    long height = image.height();
    int lines = Math.max(MIN_LINES, pixels / image.width());
    int count = (int) ((height + lines - 1) / lines);
    return IntStream.range(0, count)
        .mapToObj(i -> new Band((int) (i * height / count), (int) ((i + 1) * height / count)))
        .toList();
  }

  DecodedImage read(Band band) {
    float[] grey = mask == null ? null : mask.lines(band.from, band.to).grey().pixels();
    DecodedImage lines = image.lines(band.from, band.to);
    return withHoles(lines, i -> lines.isHidden(i) || (grey != null && !(grey[i] > dark)));
  }

  /** Makes holes in some lines, in place. */
  static DecodedImage withHoles(DecodedImage lines, IntPredicate missing) {
    for (float[] samples : lines.channels()) {
      IntStream.range(0, samples.length).filter(missing).forEach(i -> samples[i] = Float.NaN);
    }
    return lines;
  }
}
