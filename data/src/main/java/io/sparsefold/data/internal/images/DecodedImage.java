package io.sparsefold.data.internal.images;

import io.sparsefold.core.internal.Plane;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An image in grey or in colour, at its full depth. Samples are as stored, unless their type {@link
 * SampleType#isScaled is scaled}. No colour profile or gamma curve is applied.
 *
 * @param channels grey alone, or red, green and blue; each row by row, from the top left
 * @param alpha each pixel's opacity, from 0 to 1, or null if the image has none
 */
public record DecodedImage(
    int width, int height, List<float[]> channels, float @Nullable [] alpha, SampleType type)
    implements ImageLines {
  private static final float WHITE = 255;

  /**
   * Converts an image, or a part of one.
   *
   * @param kind that of its {@link SampleType}, since ImageIO does not keep the sign
   * @param opaque whether a channel that ImageIO takes for alpha is none
   */
  static DecodedImage of(BufferedImage image, char kind, boolean opaque) {
    ColorModel model = image.getColorModel();
    if (model instanceof IndexColorModel palette) {
      DecodedImage rgb =
          of(palette.convertToIntDiscrete(image.getRaster(), palette.hasAlpha()), 'u', false);
      IntPredicate grey = i -> (palette.getRGB(i) & 0xffffff) == palette.getBlue(i) * 0x010101;
      int kept = IntStream.range(0, palette.getMapSize()).allMatch(grey) ? 1 : 3;
      return new DecodedImage(
          rgb.width, rgb.height, rgb.channels.subList(0, kept), rgb.alpha, rgb.type);
    }
    int colours = model.getNumColorComponents();
    List<float[]> channels = new ArrayList<>();
    for (int band = 0; band < model.getNumComponents(); band++) {
      SampleType type = new SampleType(kind, model.getComponentSize(band));
      double opacity = kind == 'f' ? 1 : Math.scalb(1.0, type.bits() - (kind == 'i' ? 1 : 0)) - 1;
      channels.add(samples(image.getRaster(), band, type, band < colours ? type.unit() : opacity));
    }
    float[] alpha = model.hasAlpha() && !opaque ? channels.get(colours) : null;
    boolean inks = model.getColorSpace().getType() == ColorSpace.TYPE_CMYK;
    for (float[] samples : channels.subList(0, colours)) {
      for (int i = 0; alpha != null && model.isAlphaPremultiplied() && i < samples.length; i++) {
        samples[i] = alpha[i] == 0 ? 0 : samples[i] / alpha[i];
      }
      for (int i = 0; inks && samples != channels.get(3) && i < samples.length; i++) {
        samples[i] = (WHITE - samples[i]) * (WHITE - channels.get(3)[i]) / WHITE;
      }
    }
    SampleType type = new SampleType(kind, model.getComponentSize(0));
    List<float[]> shown = channels.subList(0, Math.min(3, colours));
    return new DecodedImage(image.getWidth(), image.getHeight(), shown, alpha, type);
  }

  private static float[] samples(Raster raster, int band, SampleType type, double unit) {
    double[] stored =
        raster.getSamples(0, 0, raster.getWidth(), raster.getHeight(), band, (double[]) null);
    double span = Math.scalb(1.0, type.bits());
    double least = type.kind() == 'i' ? -span / 2 : 0;
    float[] samples = new float[stored.length];
    for (int i = 0; i < samples.length; i++) {
      double wrap = stored[i] < least ? span : stored[i] >= least + span ? -span : 0;
      samples[i] = (float) ((stored[i] + (type.kind() == 'f' ? 0 : wrap)) / unit);
    }
    return samples;
  }

  @Override
  public DecodedImage lines(int from, int to) {
    return mapped(
        width, to - from, samples -> Arrays.copyOfRange(samples, from * width, to * width));
  }

  /** The channels, which share their arrays with this image. */
  public List<Plane> planes() {
    return channels.stream().map(samples -> new Plane(width, height, samples)).toList();
  }

  /** Whether a pixel, counted row by row, is wholly transparent. */
  public boolean isHidden(int pixel) {
    return alpha != null && alpha[pixel] == 0;
  }

  /** This image as it looks on a white background, without alpha. */
  public DecodedImage onWhite() {
    if (alpha == null) {
      return this;
    }
    List<float[]> blended = channels.stream().map(float[]::clone).toList();
    for (float[] samples : blended) {
      for (int i = 0; i < samples.length; i++) {
        samples[i] = isHidden(i) ? WHITE : samples[i] * alpha[i] + WHITE * (1 - alpha[i]);
      }
    }
    return new DecodedImage(width, height, blended, null, type);
  }

  /** This image on white, in grey. Colours are weighed as in ITU-R BT.601. */
  public Plane grey() {
    List<float[]> rgb = onWhite().channels;
    float[] pixels = rgb.size() == 1 ? rgb.get(0) : new float[width * height];
    for (int i = 0; rgb.size() > 1 && i < pixels.length; i++) {
      pixels[i] =
          (float) ((299.0 * rgb.get(0)[i] + 587.0 * rgb.get(1)[i] + 114.0 * rgb.get(2)[i]) / 1000);
    }
    return new Plane(width, height, pixels);
  }

  /** An image of some size, whose channels and alpha are made from these. */
  DecodedImage mapped(int columns, int rows, UnaryOperator<float[]> change) {
    float[] opacity = alpha == null ? null : change.apply(alpha);
    return new DecodedImage(columns, rows, channels.stream().map(change).toList(), opacity, type);
  }
}
