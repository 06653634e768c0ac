package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.SampleType;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_ColorSpace;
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
import java.util.Arrays;
import java.util.Iterator;
import java.util.Locale;
import java.util.Objects;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.plugins.tiff.BaselineTIFFTagSet;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.plugins.tiff.TIFFTag;
import javax.imageio.plugins.tiff.TIFFTagSet;
import javax.imageio.stream.FileImageOutputStream;
import javax.imageio.stream.ImageOutputStream;

/** Writes an image, a band of lines at a time, in the format that a file's name asks for. */
final class ImageEncoder implements AutoCloseable {
  private static final float JPEG_QUALITY = 0.95f;

  private final Path file;
  private final ImageFormat format;
  private final int width;
  private final int height;
  private final int colours;
  private final int bands;
  private final SampleType type;

  /** The samples so far: the file itself for npy and PNM, and else a spool for its writer. */
  private final AtomicFile samples;

  /** Starts a file. Whether it can hold the image is for {@link ImageFormat#requireRoom} to say. */
  ImageEncoder(Path file, ImageSummary image) {
    this.file = file;
    this.format = ImageFormat.of(file);
    this.width = image.width;
    this.height = image.height;
    this.colours = image.channels;
    this.bands = colours + (image.hasAlpha && format.holdsAlpha() ? 1 : 0);
    this.type = format.stored(image.type);
    this.samples = AtomicFile.open(file);
  }

  /**
   * Adds the next lines. Their samples are rounded and clipped, in place, to what the file holds.
   */
  void append(DecodedImage lines) {
    ByteBuffer line =
        ByteBuffer.allocate(width * bands * type.bits() / Byte.SIZE)
            .order(format == ImageFormat.NPY ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    double largest = Math.scalb(1.0, type.bits() - (type.kind() == 'i' ? 1 : 0)) - 1;
    try {
      if (samples.channel().position() == 0) {
        write(ByteBuffer.wrap(header()));
      }
      for (int y = 0; y < lines.height(); y++) {
        line.clear();
        for (int i = y * width; i < (y + 1) * width; i++) {
          for (float[] channel : lines.channels()) {
            put(channel, i, type.unit(), largest, line);
          }
          if (bands > colours) {
            put(Objects.requireNonNull(lines.alpha()), i, largest, largest, line);
          }
        }
        write(line.flip());
      }
    } catch (IOException e) {
      throw AtomicFile.unwritable(file, e);
    }
  }

  private void put(float[] plane, int i, double unit, double largest, ByteBuffer out) {
    long bits;
    if (type.kind() == 'f') {
      bits =
          type.bits() == Float.SIZE
              ? Float.floatToIntBits(plane[i])
              : Double.doubleToLongBits(plane[i]);
    } else {
      bits =
          Math.round(
              Math.max(type.kind() == 'i' ? -largest - 1 : 0, Math.min(largest, unit * plane[i])));
      plane[i] = (float) ((double) bits / unit);
    }
    switch (type.bits()) {
      case Byte.SIZE -> out.put((byte) bits);
      case Short.SIZE -> out.putShort((short) bits);
      case Integer.SIZE -> out.putInt((int) bits);
      default -> out.putLong(bits);
    }
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      samples.channel().write(bytes);
    }
  }

  private byte[] header() {
    return switch (format) {
      case NPY ->
          NpyHeader.of(
                  NpyType.FLOAT32,
                  Arrays.copyOf(new long[] {height, width, colours}, colours > 1 ? 3 : 2))
              .bytes();
      case PNM ->
          String.format(
                  Locale.ROOT,
                  "P%d\n%d %d\n%d\n",
                  colours == 1 ? 5 : 6,
                  width,
                  height,
                  (1 << type.bits()) - 1)
              .getBytes(StandardCharsets.US_ASCII);
      default -> new byte[0];
    };
  }

  /**
   * Puts the file in place, once all its lines are there. An existing one is whole until then.
   *
   * @param source the image whose colour profile it keeps, if it is a PNG, TIFF or JPEG
   */
  void commit(Path source) {
    try {
      if (format.streams()) {
        samples.commit();
        return;
      }
      try (AtomicFile target = AtomicFile.open(file)) {
        try (FileChannel spool = FileChannel.open(samples.temporary());
            ImageOutputStream out = new FileImageOutputStream(target.temporary().toFile())) {
          encode(spooled(spool, source), out);
        }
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
    // The JDK's own writer, since that of TwelveMonkeys takes only unsigned samples.
    Iterator<ImageWriter> writers = ImageIO.getImageWritersByFormatName(format.name());
    ImageWriter writer = writers.next();
    while (writer.getClass().getModule() != ImageIO.class.getModule()) {
      writer = writers.next();
    }
    ImageWriteParam options = writer.getDefaultWriteParam();
    if (format == ImageFormat.JPEG) {
      options.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
      options.setCompressionQuality(JPEG_QUALITY);
    }
    IIOMetadata metadata = format == ImageFormat.TIFF ? sampleFormat() : null;
    if (format == ImageFormat.PNG
        && colours > 1
        && image.getColorModel().getColorSpace() instanceof ICC_ColorSpace space
        && !space.isCS_sRGB()) {
      metadata =
          ColourProfile.inPng(
              space, writer.getDefaultImageMetadata(new ImageTypeSpecifier(image), options));
    }
    try {
      writer.setOutput(out);
      writer.write(null, new IIOImage(image, null, metadata), options);
    } finally {
      writer.dispose();
    }
  }

  /** The TIFF tag with the samples' sign, which a raster does not tell. */
  private IIOMetadata sampleFormat() {
    TIFFTagSet baseline = BaselineTIFFTagSet.getInstance();
    TIFFDirectory tags = new TIFFDirectory(new TIFFTagSet[] {baseline}, null);
    char[] formats = new char[bands];
    Arrays.fill(formats, (char) (1 + "uif".indexOf(type.kind())));
    tags.addTIFFField(
        new TIFFField(
            baseline.getTag(BaselineTIFFTagSet.TAG_SAMPLE_FORMAT),
            TIFFTag.TIFF_SHORT,
            bands,
            formats));
    return tags.getAsMetadata();
  }

  private BufferedImage spooled(FileChannel spool, Path source) {
    boolean profiled = colours > 1 && (format.holdsAlpha() || format == ImageFormat.JPEG);
    ColorSpace plain =
        ColorSpace.getInstance(colours == 1 ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB);
    DataBuffer buffer = new SpooledSamples(spool, type, width * height * bands);
    ColorModel model =
        new ComponentColorModel(
            profiled ? ColourProfile.of(source) : plain,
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
}
