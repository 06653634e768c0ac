package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Input;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Iterator;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/**
 * An image in grey, from 0 for black to 255 for white. Colours are weighed as in ITU-R BT.601.
 *
 * @param pixels row by row, from the top left
 */
public record GreyImage(int width, int height, float[] pixels) {
  /** Reads a PNG, JPEG, GIF, BMP, TIFF, PGM or PPM file. */
  public static GreyImage read(Path file) {
    Input input = Input.open(file, Listener.SILENT);
    return input.guard(() -> read(input));
  }

  private static GreyImage read(Input input) throws IOException {
    try (InputStream bytes = input.stream();
        ImageInputStream in = new MemoryCacheImageInputStream(bytes)) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      if (!readers.hasNext()) {
        throw new InputException("it is not an image that can be read; save it as PNG or JPEG");
      }
      ImageReader reader = readers.next();
      try {
        return decode(reader, in);
      } finally {
        reader.dispose();
      }
    }
  }

  private static GreyImage decode(ImageReader reader, ImageInputStream in) throws IOException {
    // The JPEG reader fills in what is missing with grey, and only warns.
    boolean[] cutShort = {false};
    reader.addIIOReadWarningListener(
        (source, warning) -> cutShort[0] |= warning.matches("(?i).*(premature end|truncated).*"));
    reader.setInput(in, true, true);
    double pixels = (double) reader.getWidth(0) * reader.getHeight(0);
    Limits.requireHeap(12 * pixels, "the image", "scale it down");
    BufferedImage image = reader.read(0);
    if (cutShort[0]) {
      throw new EOFException();
    }
    return of(image);
  }

  private static GreyImage of(BufferedImage image) {
    int width = image.getWidth();
    float[] pixels = new float[Math.multiplyExact(width, image.getHeight())];
    ColorModel colors = image.getColorModel();
    if (colors.getNumColorComponents() == 1 && !(colors instanceof IndexColorModel)) {
      // Asking for RGB would bend the stored levels through a gamma curve.
      image.getRaster().getSamples(0, 0, width, image.getHeight(), 0, pixels);
      double white = Math.scalb(1.0, colors.getComponentSize(0)) - 1;
      for (int i = 0; i < pixels.length && white <= 0xffff; i++) {
        pixels[i] = (float) (pixels[i] * 255.0 / white);
      }
    } else {
      int[] rgb = image.getRGB(0, 0, width, image.getHeight(), null, 0, width);
      for (int i = 0; i < pixels.length; i++) {
        int weighed = 299 * (rgb[i] >> 16 & 255) + 587 * (rgb[i] >> 8 & 255) + 114 * (rgb[i] & 255);
        pixels[i] = weighed / 1000f;
      }
    }
    return new GreyImage(width, image.getHeight(), pixels);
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
