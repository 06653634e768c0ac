package io.sparsefold.images.internal.restore;

import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import java.util.List;
import java.util.stream.IntStream;

/** A range of an image's lines, which are held in memory together. */
record Band(int from, int to) {

  private static final int MIN_LINES = 64;

  /** An image's bands of about so many pixels, from the top. */
  static List<Band> of(ImageLines image, int pixels) {
    long height = image.height();
    int lines = Math.max(MIN_LINES, pixels / image.width());
    int count = (int) ((height + lines - 1) / lines);
    return IntStream.range(0, count)
        .mapToObj(i -> new Band((int) (i * height / count), (int) ((i + 1) * height / count)))
        .toList();
  }

  /** This band and so many lines on each side, as far as an image has them. */
  Band widened(int lines, ImageLines image) {
    return new Band(Math.max(0, from - lines), Math.min(image.height(), to + lines));
  }

  /**
   * These lines. A pixel that cannot be seen becomes a hole, so that its colour affects nothing.
   */
  DecodedImage read(ImageLines image) {
    DecodedImage lines = image.lines(from, to);
    hide(lines.channels(), lines);
    return lines;
  }

  /** Makes holes in some channels where an image is wholly transparent. */
  static void hide(List<float[]> channels, DecodedImage image) {
    for (float[] samples : channels) {
      for (int i = 0; i < samples.length; i++) {
        samples[i] = image.isHidden(i) ? Float.NaN : samples[i];
      }
    }
  }
}
