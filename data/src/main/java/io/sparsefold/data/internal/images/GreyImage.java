package io.sparsefold.data.internal.images;

import java.nio.file.Path;
import java.util.List;

/**
 * An image in grey, from 0 for black to 255 for white. Colours are weighed as in ITU-R BT.601.
 *
 * @param pixels row by row, from the top left
 */
public record GreyImage(int width, int height, float[] pixels) {
  /** Reads a file that holds one image. */
  public static GreyImage read(Path file) {
    return of(ImageDecoder.read(file));
  }

  /** An image in grey, as it looks on a white background. */
  public static GreyImage of(DecodedImage image) {
    List<float[]> channels = image.onWhite().channels();
    if (channels.size() == 1) {
      return new GreyImage(image.width(), image.height(), channels.get(0));
    }
    float[] red = channels.get(0);
    float[] green = channels.get(1);
    float[] blue = channels.get(2);
    float[] pixels = new float[red.length];
    for (int i = 0; i < pixels.length; i++) {
      pixels[i] = (float) ((299.0 * red[i] + 587.0 * green[i] + 114.0 * blue[i]) / 1000);
    }
    return new GreyImage(image.width(), image.height(), pixels);
  }

  /** The square whose top left corner is at (x, y), row by row. */
  public float[] patch(int x, int y, int side) {
    float[] patch = new float[side * side];
    for (int row = 0; row < side; row++) {
      System.arraycopy(pixels, (y + row) * width + x, patch, row * side, side);
    }
    return patch;
  }
}
