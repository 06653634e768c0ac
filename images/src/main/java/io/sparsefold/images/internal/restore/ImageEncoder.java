package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.NpyHeader;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.SampleType;
import io.sparsefold.data.internal.read.Bytes;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.Raster;
import java.awt.image.SampleModel;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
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
  private final ImageSummary image;
  private final int bands;
  private final SampleType type;

  /** The samples so far: the file itself for npy and PNM, and else a spool for its writer. */
  private final AtomicFile samples;

  /** Starts a file. Whether it can hold the image is for {@link ImageFormat#requireRoom} to say. */
  ImageEncoder(Path file, ImageSummary image) {
    this.file = file;
    this.format = ImageFormat.of(file);
    this.image = image;
    this.bands = format.bands(image);
    this.type = format.stored(image.type);
    this.samples = AtomicFile.open(file);
  }

  /**
   * Adds the next lines. Their samples are rounded and clipped, in place, to what the file holds.
   */
  void append(DecodedImage lines) {
    int width = image.width;
    ByteBuffer line =
        ByteBuffer.allocate(width * bands * type.bits() / Byte.SIZE)
            .order(format == ImageFormat.NPY ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    double largest = Math.scalb(1.0, type.bits() - (type.kind() == 'i' ? 1 : 0)) - 1;
    try {
      OutputStream out = Channels.newOutputStream(samples.channel());
      out.write(samples.channel().position() == 0 ? header() : new byte[0]);
      for (int y = 0; y < lines.height(); y++) {
        line.clear();
        for (int i = y * width; i < (y + 1) * width; i++) {
          for (float[] channel : lines.channels()) {
            put(channel, i, type.unit(), largest, line);
          }
          if (bands > image.channels) {
            put(Objects.requireNonNull(lines.alpha()), i, largest, largest, line);
          }
        }
        out.write(line.array());
      }
    } catch (IOException e) {
      throw AtomicFile.unwritable(file, e);
    }
  }

  private void put(float[] plane, int i, double unit, double largest, ByteBuffer out) {
    long bits;
    if (type.kind() == 'f') {
      float value = plane[i];
      bits =
          type.bits() == Float.SIZE ? Float.floatToIntBits(value) : Double.doubleToLongBits(value);
    } else {
      double least = type.kind() == 'i' ? -largest - 1 : 0;
      bits = Math.round(Math.max(least, Math.min(largest, unit * plane[i])));
      plane[i] = (float) ((double) bits / unit);
    }
    switch (type.bits()) {
      case Byte.SIZE -> out.put((byte) bits);
      case Short.SIZE -> out.putShort((short) bits);
      case Integer.SIZE -> out.putInt((int) bits);
      default -> out.putLong(bits);
    }
  }

  private byte[] header() {
    if (format == ImageFormat.NPY) {
      long[] shape = {image.height, image.width, bands};
      return NpyHeader.of(NpyType.FLOAT32, Arrays.copyOf(shape, bands > 1 ? 3 : 2)).bytes();
    }
    String kind = bands == 1 ? "P5\n" : "P6\n";
    String text = kind + image.width + " " + image.height + "\n" + ((1 << type.bits()) - 1) + "\n";
    return (format == ImageFormat.PNM ? text : "").getBytes(StandardCharsets.US_ASCII);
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
        try (Bytes spool = new Bytes(samples.temporary());
            ImageOutputStream out = new FileImageOutputStream(target.temporary().toFile())) {
          encode(spool, source, out);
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

  private void encode(Bytes spool, Path source, ImageOutputStream out) throws IOException {
    ColorSpace space =
        ColorSpace.getInstance(image.channels == 1 ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB);
    boolean profiled = image.channels > 1 && (format.holdsAlpha() || format == ImageFormat.JPEG);
    space = profiled ? ColourProfile.of(source) : space;
    DataBuffer buffer = new SpooledSamples(spool, type, image.width * image.height * bands);
    boolean alpha = bands > image.channels;
    int opacity = alpha ? Transparency.TRANSLUCENT : Transparency.OPAQUE;
    ColorModel model = new ComponentColorModel(space, alpha, false, opacity, buffer.getDataType());
    SampleModel layout = model.createCompatibleSampleModel(image.width, image.height);
    var pixels =
        new BufferedImage(model, Raster.createWritableRaster(layout, buffer, null), false, null);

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
    if (format == ImageFormat.PNG && profiled && !space.isCS_sRGB()) {
      metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(pixels), options);
      ColourProfile.addToPng((ICC_ColorSpace) space, metadata);
    }
    try {
      writer.setOutput(out);
      writer.write(null, new IIOImage(pixels, null, metadata), options);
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
    TIFFTag tag = baseline.getTag(BaselineTIFFTagSet.TAG_SAMPLE_FORMAT);
    tags.addTIFFField(new TIFFField(tag, TIFFTag.TIFF_SHORT, bands, formats));
    return tags.getAsMetadata();
  }
}
