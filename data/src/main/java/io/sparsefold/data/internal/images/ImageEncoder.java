package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.AtomicFile;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.WritableRaster;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Writes an image in the format that a file's name asks for, as deep as that format allows. */
public final class ImageEncoder {
  private static final float WHITE = 255;
  private static final float JPEG_QUALITY = 0.95f;

  /** What a format can hold, and the endings that name it. */
  private enum Format {
    PNG(16, true, "png"),
    TIFF(32, true, "tiff?"),
    JPEG(8, false, "jpe?g"),
    BMP(8, false, "bmp"),
    GIF(8, false, "gif"),
    PNM(16, false, "p[gpn]m"),
    NPY(32, false, "npy");

    final int bits;
    final boolean alpha;
    final String ending;

    Format(int bits, boolean alpha, String ending) {
      this.bits = bits;
      this.alpha = alpha;
      this.ending = ending;
    }
  }

  private ImageEncoder() {}

  /** Refuses a name whose format cannot be written. */
  public static void requireFormat(Path file) {
    format(file);
  }

  /**
   * Rounds and clips an image's samples, in place, to those that the file will hold. The listener
   * hears if the format loses depth or transparency.
   */
  public static DecodedImage quantize(DecodedImage image, Path file, Listener listener) {
    Format format = format(file);
    int wanted = image.bitDepth() <= 8 ? 8 : image.bitDepth() <= 16 ? 16 : 32;
    int bits = format == Format.NPY ? 32 : wanted <= format.bits ? wanted : 8;
    if (wanted == 16 && bits == 8) {
      listener.warning(file + ": holds only 8 of the image's 16 bits; a .png would keep them");
    }
    if (image.alpha() != null && !format.alpha) {
      listener.warning(file + ": cannot hold the image's transparency; a .png would keep it");
    }
    float steps = largest(bits) / WHITE;
    for (float[] samples : bits < 32 ? image.channels() : List.<float[]>of()) {
      for (int i = 0; i < samples.length; i++) {
        samples[i] = Math.round(steps * Math.max(0, Math.min(WHITE, samples[i]))) / steps;
      }
    }
    return new DecodedImage(
        image.width(), image.height(), image.channels(), format.alpha ? image.alpha() : null, bits);
  }

  /** Writes what {@link #quantize} gave. An existing file stays whole until the new one is. */
  public static void write(DecodedImage image, Path file) {
    Format format = format(file);
    AtomicFile.write(
        file,
        out -> {
          if (format == Format.NPY) {
            NpyImage.write(image, out);
          } else if (format == Format.PNM) {
            writePnm(image, out);
          } else {
            encode(buffered(image), format, out);
          }
        });
  }

  private static void encode(BufferedImage image, Format format, OutputStream out)
      throws IOException {
    ImageWriter writer = ImageIO.getImageWritersByFormatName(format.name()).next();
    ImageWriteParam options = writer.getDefaultWriteParam();
    if (format == Format.JPEG) {
      options.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
      options.setCompressionQuality(JPEG_QUALITY);
    }
    try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
      writer.setOutput(stream);
      writer.write(null, new IIOImage(image, null, null), options);
    } finally {
      writer.dispose();
    }
  }

  private static void writePnm(DecodedImage image, OutputStream out) throws IOException {
    int largest = (int) largest(image.bitDepth());
    int magic = image.channels().size() == 1 ? 5 : 6;
    DataOutputStream data = new DataOutputStream(new BufferedOutputStream(out));
    data.writeBytes(
        "P" + magic + "\n" + image.width() + " " + image.height() + "\n" + largest + "\n");
    for (int i = 0; i < image.width() * image.height(); i++) {
      for (float[] channel : image.channels()) {
        int sample = Math.round(channel[i] * (largest / WHITE));
        if (largest > WHITE) {
          data.writeShort(sample);
        } else {
          data.writeByte(sample);
        }
      }
    }
    data.flush();
  }

  private static BufferedImage buffered(DecodedImage image) {
    int colours = image.channels().size();
    int bits = image.bitDepth();
    float[] alpha = image.alpha();
    ColorModel model =
        new ComponentColorModel(
            ColorSpace.getInstance(colours == 1 ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB),
            alpha != null,
            false,
            alpha != null ? Transparency.TRANSLUCENT : Transparency.OPAQUE,
            bits == 8
                ? DataBuffer.TYPE_BYTE
                : bits == 16 ? DataBuffer.TYPE_USHORT : DataBuffer.TYPE_FLOAT);
    WritableRaster raster = model.createCompatibleWritableRaster(image.width(), image.height());
    float[] line = new float[image.width()];
    for (int band = 0; band < raster.getNumBands(); band++) {
      float[] samples = alpha != null && band == colours ? alpha : image.channels().get(band);
      float factor = bits == 32 ? 1 : largest(bits) / (band == colours ? 1 : WHITE);
      for (int y = 0; y < image.height(); y++) {
        for (int x = 0; x < line.length; x++) {
          float sample = factor * samples[y * line.length + x];
          line[x] = bits == 32 ? sample : (float) Math.rint(sample);
        }
        raster.setSamples(0, y, line.length, 1, band, line);
      }
    }
    return new BufferedImage(model, raster, false, null);
  }

  private static float largest(int bits) {
    return Math.scalb(1f, bits) - 1;
  }

  private static Format format(Path file) {
    return Stream.of(Format.values())
        .filter(format -> file.toString().matches("(?is).*\\.(" + format.ending + ")"))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    file
                        + ": names no format for an image: end it with .png, .tif, .jpg, .bmp, .gif, .pgm, .ppm or .npy"));
  }
}
