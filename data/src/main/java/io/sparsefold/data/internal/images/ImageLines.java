package io.sparsefold.data.internal.images;

/** An image that is read a band of lines at a time, so that it need not fit in memory. */
public interface ImageLines extends AutoCloseable {

  /** The pixels in a line. */
  int width();

  /** The number of lines. */
  int height();

  /** A range of lines, counted from the top, in new arrays. Reading downwards is fastest. */
  DecodedImage lines(int from, int to);

  @Override
  default void close() {}
}
