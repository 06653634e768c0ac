package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Plane;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An image in grey or in colour, at its full depth. Samples of up to 16 bits are scaled to run from
 * 0 to 255, fractions included; wider and floating-point samples are as stored. No colour profile
 * or gamma curve is applied.
 *
 * @param channels grey alone, or red, green and blue; each row by row, from the top left
 * @param alpha each pixel's opacity, from 0 to 1, or null if the image has none
 * @param bitDepth the bits of a stored sample
 */
public record DecodedImage(
    int width, int height, List<float[]> channels, float @Nullable [] alpha, int bitDepth)
    implements ImageLines {
  private static final float WHITE = 255;

  /** Converts an image, or a part of one. All parts of an image get the same channels. */
  static DecodedImage of(BufferedImage image, boolean whole) {
    ColorModel model = image.getColorModel();
    Raster raster = image.getRaster();
    if (model instanceof IndexColorModel palette) {
      return ofPalette(raster, palette, whole);
    }
    int colours = model.getNumColorComponents();
    int space = model.getColorSpace().getType();
    if (colours != 1 && space != ColorSpace.TYPE_RGB && space != ColorSpace.TYPE_CMYK) {
      throw new InputException(
          "its %d channels are not grey, RGB or CMYK; save it as one of those, or as npy"
              .formatted(colours));
    }
    float[] alpha = null;
    if (model.hasAlpha()) {
      boolean floating = raster.getTransferType() >= DataBuffer.TYPE_FLOAT;
      alpha = band(raster, colours, 1, floating ? 1 : largest(model.getComponentSize(colours)));
    }
    List<float[]> channels = new ArrayList<>();
    for (int band = 0; band < colours; band++) {
      int bits = model.getComponentSize(band);
      float[] samples = band(raster, band, WHITE, bits > 16 ? WHITE : largest(bits));
      if (alpha != null && model.isAlphaPremultiplied()) {
        for (int i = 0; i < samples.length; i++) {
          samples[i] = alpha[i] == 0 ? 0 : samples[i] / alpha[i];
        }
      }
      channels.add(samples);
    }
    return new DecodedImage(
        image.getWidth(),
        image.getHeight(),
        colours == 4 ? rgbOfCmyk(channels) : channels,
        alpha,
        model.getComponentSize(0));
  }

  /**
   * The four stored channels of a JPEG.
   *
   * @param ycck whether the first three are the luma and chroma of their complements
   * @param inverted whether 0 stands for full ink, as Adobe writes it
   */
  static DecodedImage ofCmykJpeg(Raster raster, boolean ycck, boolean inverted) {
    List<float[]> inks = new ArrayList<>();
    for (int band = 0; band < 4; band++) {
      inks.add(band(raster, band, 1, 1));
    }
    for (int i = 0; i < inks.get(0).length; i++) {
      if (ycck) {
        float luma = inks.get(0)[i];
        float blue = inks.get(1)[i] - 128;
        float red = inks.get(2)[i] - 128;
        inks.get(0)[i] = WHITE - clamp(luma + 1.402f * red);
        inks.get(1)[i] = WHITE - clamp(luma - 0.344136f * blue - 0.714136f * red);
        inks.get(2)[i] = WHITE - clamp(luma + 1.772f * blue);
      }
      for (int band = 0; inverted && band < 4; band++) {
        inks.get(band)[i] = WHITE - inks.get(band)[i];
      }
    }
    return new DecodedImage(raster.getWidth(), raster.getHeight(), rgbOfCmyk(inks), null, 8);
  }

  private static DecodedImage ofPalette(Raster raster, IndexColorModel palette, boolean whole) {
    int[] indices = raster.getSamples(0, 0, raster.getWidth(), raster.getHeight(), 0, (int[]) null);
    float[][] rgba = new float[4][indices.length];
    boolean grey = true;
    for (int i = 0; i < indices.length; i++) {
      rgba[0][i] = palette.getRed(indices[i]);
      rgba[1][i] = palette.getGreen(indices[i]);
      rgba[2][i] = palette.getBlue(indices[i]);
      rgba[3][i] = palette.getAlpha(indices[i]) / WHITE;
      grey &= rgba[0][i] == rgba[1][i] && rgba[1][i] == rgba[2][i];
    }
    for (int i = 0; !whole && i < palette.getMapSize(); i++) {
      grey &= palette.getRed(i) == palette.getGreen(i) && palette.getGreen(i) == palette.getBlue(i);
    }
    return new DecodedImage(
        raster.getWidth(),
        raster.getHeight(),
        grey ? List.of(rgba[0]) : List.of(rgba[0], rgba[1], rgba[2]),
        palette.hasAlpha() ? rgba[3] : null,
        8);
  }

  private static List<float[]> rgbOfCmyk(List<float[]> inks) {
    float[] black = inks.get(3);
    for (float[] ink : inks.subList(0, 3)) {
      for (int i = 0; i < ink.length; i++) {
        ink[i] = (WHITE - ink[i]) * (WHITE - black[i]) / WHITE;
      }
    }
    return List.copyOf(inks.subList(0, 3));
  }

  /** A band's samples, scaled so that the largest that can be stored becomes {@code top}. */
  private static float[] band(Raster raster, int band, double top, double largest) {
    float[] samples =
        raster.getSamples(0, 0, raster.getWidth(), raster.getHeight(), band, (float[]) null);
    for (int i = 0; top != largest && i < samples.length; i++) {
      samples[i] = (float) (samples[i] * top / largest);
    }
    return samples;
  }

  private static double largest(int bits) {
    return Math.scalb(1.0, bits) - 1;
  }

  private static float clamp(float sample) {
    return Math.max(0, Math.min(WHITE, sample));
  }

  @Override
  public DecodedImage lines(int from, int to) {
    return new DecodedImage(
        width,
        to - from,
        channels.stream()
            .map(samples -> Arrays.copyOfRange(samples, from * width, to * width))
            .toList(),
        alpha == null ? null : Arrays.copyOfRange(alpha, from * width, to * width),
        bitDepth);
  }

  /** The channels, which share their arrays with this image. */
  public List<Plane> planes() {
    return channels.stream().map(samples -> new Plane(width, height, samples)).toList();
  }

  /** This image as it looks on a white background, without alpha. */
  public DecodedImage onWhite() {
    if (alpha == null) {
      return this;
    }
    List<float[]> blended = channels.stream().map(float[]::clone).toList();
    for (float[] samples : blended) {
      for (int i = 0; i < samples.length; i++) {
        samples[i] = samples[i] * alpha[i] + WHITE * (1 - alpha[i]);
      }
    }
    return new DecodedImage(width, height, blended, null, bitDepth);
  }

  /** This image turned and mirrored as an EXIF orientation, from 1 to 8, asks. */
  DecodedImage upright(int orientation) {
    if (orientation < 2 || orientation > 8) {
      return this;
    }
    boolean transposed = orientation >= 5;
    return new DecodedImage(
        transposed ? height : width,
        transposed ? width : height,
        channels.stream().map(samples -> upright(samples, orientation)).toList(),
        alpha == null ? null : upright(alpha, orientation),
        bitDepth);
  }

  private float[] upright(float[] samples, int orientation) {
    boolean rightToLeft = List.of(2, 3, 7, 8).contains(orientation);
    boolean bottomToTop = List.of(3, 4, 6, 7).contains(orientation);
    float[] turned = new float[samples.length];
    for (int y = 0; y < height; y++) {
      int row = bottomToTop ? height - 1 - y : y;
      for (int x = 0; x < width; x++) {
        int column = rightToLeft ? width - 1 - x : x;
        turned[orientation >= 5 ? column * height + row : row * width + column] =
            samples[y * width + x];
      }
    }
    return turned;
  }
}
