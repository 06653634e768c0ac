package io.sparsefold.data.internal.images;

import java.nio.file.Path;

/** An image that is read a band of lines at a time, so that it need not fit in memory. */
public interface ImageLines extends AutoCloseable {
  /** Opens a file that holds one image, or an npy array. */
  static ImageLines open(Path file) {
    return NpyImage.isNamed(file)
        ? NpyImage.open(file)
        : ImageDecoder.lines(file, ImageDecoder.KEPT_PIXELS);
  }

  /** The pixels in a line. */
  int width();

  /** The number of lines. */
  int height();

  /** A range of lines, counted from the top, in new arrays. Reading downwards is fastest. */
  DecodedImage lines(int from, int to);

  @Override
  default void close() {}
}
