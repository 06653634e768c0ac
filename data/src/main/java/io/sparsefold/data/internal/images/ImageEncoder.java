package io.sparsefold.data.internal.images;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Limits;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.Raster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.FileImageOutputStream;
import javax.imageio.stream.ImageOutputStream;

/**
 * Writes an image, a band of lines at a time, in the format that a file's name asks for, as deep as
 * that format allows.
 */
public final class ImageEncoder implements AutoCloseable {
  private static final float WHITE = 255;
  private static final float JPEG_QUALITY = 0.95f;

  /** The JDK's writers count an image's bytes in an int. */
  private static final int MAX_BYTES = Integer.MAX_VALUE - (1 << 26);

  /** What a format can hold, and the endings that name it. */
  private enum Format {
    PNG(16, true, Limits.WIDTH, "png"),
    TIFF(32, true, Limits.WIDTH, "tiff?"),
    JPEG(8, false, 65_500, "jpe?g"),
    BMP(8, false, Limits.WIDTH, "bmp"),
    GIF(8, false, 65_535, "gif"),
    PNM(16, false, Limits.WIDTH, "p[gpn]m"),
    NPY(32, false, Limits.WIDTH, "npy");

    final int bits;
    final boolean alpha;
    final int side;
    final String ending;

    Format(int bits, boolean alpha, int side, String ending) {
      this.side = side;
      this.bits = bits;
      this.alpha = alpha;
      this.ending = ending;
    }

    /** Whether the file is just a header and the samples. */
    boolean streams() {
      return this == PNM || this == NPY;
    }
  }

  private final Path file;
  private final Format format;
  private final int width;
  private final int height;
  private final int colours;
  private final int bands;
  private final int bits;

  /** The samples so far: the file itself for npy and PNM, and else a spool for its writer. */
  private final AtomicFile samples;

  /**
   * Starts a file for an image of some height whose lines are like those given. The listener hears
   * if the format loses depth or transparency.
   */
  public ImageEncoder(Path file, DecodedImage like, int height, Listener listener) {
    this.file = file;
    this.format = format(file);
    this.width = like.width();
    this.height = height;
    this.colours = like.channels().size();
    this.bands = colours + (like.alpha() != null && format.alpha ? 1 : 0);
    int wanted = like.bitDepth() <= 8 ? 8 : like.bitDepth() <= 16 ? 16 : 32;
    this.bits = format == Format.NPY ? 32 : wanted <= format.bits ? wanted : 8;
    if (wanted == 16 && bits == 8) {
      listener.warning(file + ": holds only 8 of the image's 16 bits; a .png would keep them");
    }
    if (like.alpha() != null && !format.alpha) {
      listener.warning(file + ": cannot hold the image's transparency; a .png would keep it");
    }
    requireRoom();
    this.samples = AtomicFile.open(file);
  }

  /** Refuses a name whose format cannot be written. */
  public static void requireFormat(Path file) {
    format(file);
  }

  private void requireRoom() {
    double bytes = (double) width * height * bands * bits / Byte.SIZE;
    if (Math.max(width, height) > format.side || (!format.streams() && bytes > MAX_BYTES)) {
      throw new InputException(
          "%s: %dx%d pixels are too many for that format: end the name with .ppm or .npy"
              .formatted(file, width, height));
    }
    if (format == Format.GIF) {
      Limits.requireHeap(2.0 * width * height, file + ": the GIF", "end the name with .png");
    }
  }

  /**
   * Adds the next lines. Their samples are rounded and clipped, in place, to what the file holds.
   */
  public void append(DecodedImage lines) {
    ByteBuffer line =
        ByteBuffer.allocate(width * bands * bits / Byte.SIZE)
            .order(format == Format.NPY ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    List<float[]> planes = new ArrayList<>(lines.channels());
    if (bands > colours) {
      planes.add(Objects.requireNonNull(lines.alpha()));
    }
    try {
      if (samples.channel().position() == 0) {
        write(ByteBuffer.wrap(header()));
      }
      for (int y = 0; y < lines.height(); y++) {
        line.clear();
        for (int i = y * width; i < (y + 1) * width; i++) {
          for (int band = 0; band < bands; band++) {
            put(planes.get(band), i, band < colours ? WHITE : 1, line);
          }
        }
        write(line.flip());
      }
    } catch (IOException e) {
      throw AtomicFile.unwritable(file, e);
    }
  }

  private void put(float[] plane, int i, float top, ByteBuffer out) {
    if (bits == 32) {
      out.putFloat(plane[i]);
      return;
    }
    float steps = largest(bits) / top;
    int sample = Math.round(steps * Math.max(0, Math.min(top, plane[i])));
    plane[i] = sample / steps;
    if (bits == 16) {
      out.putShort((short) sample);
    } else {
      out.put((byte) sample);
    }
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      samples.channel().write(bytes);
    }
  }

  private byte[] header() {
    return switch (format) {
      case NPY -> NpyImage.header(width, height, colours);
      case PNM ->
          ("P"
                  + (colours == 1 ? 5 : 6)
                  + "\n"
                  + width
                  + " "
                  + height
                  + "\n"
                  + (int) largest(bits)
                  + "\n")
              .getBytes(StandardCharsets.US_ASCII);
      default -> new byte[0];
    };
  }

  /** Puts the file in place, once all its lines are there. An existing one is whole until then. */
  public void commit() {
    try {
      if (format.streams()) {
        samples.commit();
        return;
      }
      try (AtomicFile target = AtomicFile.open(file);
          FileChannel spool = FileChannel.open(samples.temporary());
          ImageOutputStream out = new FileImageOutputStream(target.temporary().toFile())) {
        encode(spooled(spool), out);
        target.commit();
      }
    } catch (IOException e) {
      throw AtomicFile.unwritable(file, e.getCause() instanceof IOException cause ? cause : e);
    } catch (UncheckedIOException e) {
      throw AtomicFile.unwritable(file, new IOException(e.getMessage(), e));
    }
  }

  /** Discards the file, unless it was committed. */
  @Override
  public void close() {
    samples.close();
  }

  private void encode(BufferedImage image, ImageOutputStream out) throws IOException {
    ImageWriter writer = ImageIO.getImageWritersByFormatName(format.name()).next();
    ImageWriteParam options = writer.getDefaultWriteParam();
    if (format == Format.JPEG) {
      options.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
      options.setCompressionQuality(JPEG_QUALITY);
    }
    try {
      writer.setOutput(out);
      writer.write(null, new IIOImage(image, null, null), options);
    } finally {
      writer.dispose();
    }
  }

  private BufferedImage spooled(FileChannel spool) {
    DataBuffer buffer = new SpooledSamples(spool, bits, width * height * bands);
    ColorModel model =
        new ComponentColorModel(
            ColorSpace.getInstance(colours == 1 ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB),
            bands > colours,
            false,
            bands > colours ? Transparency.TRANSLUCENT : Transparency.OPAQUE,
            buffer.getDataType());
    return new BufferedImage(
        model,
        Raster.createWritableRaster(model.createCompatibleSampleModel(width, height), buffer, null),
        false,
        null);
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
