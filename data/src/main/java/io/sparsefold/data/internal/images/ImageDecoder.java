package io.sparsefold.data.internal.images;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_JPEG;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.NEW_SUBFILE_TYPE_REDUCED_RESOLUTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.NEW_SUBFILE_TYPE_TRANSPARENCY;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_CMYK;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_RGB;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.SAMPLE_FORMAT_FLOATING_POINT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_COMPRESSION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_EXTRA_SAMPLES;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_NEW_SUBFILE_TYPE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_ORIENTATION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PHOTOMETRIC_INTERPRETATION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLE_FORMAT;

import com.drew.imaging.ImageProcessingException;
import com.drew.imaging.jpeg.JpegMetadataReader;
import com.drew.imaging.png.PngMetadataReader;
import com.drew.metadata.Directory;
import com.drew.metadata.Metadata;
import com.drew.metadata.adobe.AdobeJpegDirectory;
import com.drew.metadata.adobe.AdobeJpegReader;
import com.drew.metadata.exif.ExifIFD0Directory;
import com.drew.metadata.exif.ExifReader;
import com.drew.metadata.jpeg.JpegDirectory;
import com.drew.metadata.jpeg.JpegReader;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.MessageText;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;

/**
 * An open PNG, JPEG, GIF, BMP, TIFF, PGM or PPM file, whose pages are decoded upright. Only a TIFF
 * has several pages, and its thumbnails and masks do not count.
 */
public final class ImageDecoder implements AutoCloseable {
  private static final int NO_ADOBE_MARKER = -1;
  private static final int YCCK = 2;

  private final Input input;
  private final ImageInputStream stream;
  private final ImageReader reader;
  private final String format;
  private final List<Page> pages = new ArrayList<>();
  private boolean cmykJpeg;
  private int adobeTransform = NO_ADOBE_MARKER;
  private boolean cutShort;

  /** An image's place in its file, and its EXIF orientation. */
  private record Page(int index, int orientation) {}

  private ImageDecoder(Input input, ImageInputStream stream) throws IOException {
    this.input = input;
    this.stream = stream;
    Iterator<ImageReader> readers = ImageIO.getImageReaders(stream);
    if (!readers.hasNext()) {
      boolean bigTiff = input.head().startsWith("II+\0") || input.head().startsWith("MM\0+");
      throw new InputException(
          bigTiff
              ? "it is a BigTIFF, which cannot be read; save it as a plain TIFF, or as npy"
              : "it is not an image that can be read; save it as PNG or JPEG");
    }
    reader = readers.next();
    format = reader.getFormatName().toLowerCase(Locale.ROOT);
    // The JPEG reader fills in what is missing with grey, and only warns.
    reader.addIIOReadWarningListener(
        (source, warning) -> cutShort |= warning.matches("(?i).*(premature end|truncated).*"));
    reader.setInput(stream, false, !format.startsWith("tif"));
    listPages();
  }

  /** Opens a file, and lists its pages. */
  public static ImageDecoder open(Path file) {
    Input input = Input.open(file, Listener.SILENT);
    return input.guard(
        () -> {
          ImageInputStream stream = new FileImageInputStream(input.file().toFile());
          try {
            return new ImageDecoder(input, stream);
          } catch (IOException | RuntimeException e) {
            stream.close();
            throw e;
          }
        });
  }

  /** Decodes a file that holds one image. */
  public static DecodedImage read(Path file) {
    try (ImageDecoder decoder = open(file)) {
      if (decoder.pages() > 1) {
        throw new InputException(
            "%s: it has %d pages, but one image is needed; save each as a file of its own"
                .formatted(file, decoder.pages()));
      }
      return decoder.decode(0);
    }
  }

  private void listPages() throws IOException {
    if (format.startsWith("tif")) {
      int previews = NEW_SUBFILE_TYPE_REDUCED_RESOLUTION | NEW_SUBFILE_TYPE_TRANSPARENCY;
      int count = reader.getNumImages(true);
      for (int index = 0; index < count; index++) {
        TIFFDirectory tags = TIFFDirectory.createFromMetadata(reader.getImageMetadata(index));
        if ((tag(tags, TAG_NEW_SUBFILE_TYPE) & previews) == 0 || count == 1) {
          pages.add(new Page(index, tag(tags, TAG_ORIENTATION)));
        }
      }
      if (pages.isEmpty()) {
        throw new InputException("it has no page at full resolution; save it again");
      }
      return;
    }
    Metadata metadata = metadata();
    cmykJpeg = tag(metadata, JpegDirectory.class, JpegDirectory.TAG_NUMBER_OF_COMPONENTS, 0) == 4;
    adobeTransform =
        tag(
            metadata,
            AdobeJpegDirectory.class,
            AdobeJpegDirectory.TAG_COLOR_TRANSFORM,
            NO_ADOBE_MARKER);
    pages.add(new Page(0, tag(metadata, ExifIFD0Directory.class, TAG_ORIENTATION, 1)));
  }

  /** What a JPEG or PNG says of itself. Damage is left for the decoder to find. */
  private Metadata metadata() throws IOException {
    try (InputStream in = new BufferedInputStream(input.stream())) {
      return switch (format) {
        case "jpeg" ->
            JpegMetadataReader.readMetadata(
                in, List.of(new JpegReader(), new ExifReader(), new AdobeJpegReader()));
        case "png" -> PngMetadataReader.readMetadata(in);
        default -> new Metadata();
      };
    } catch (ImageProcessingException | EOFException e) {
      return new Metadata();
    }
  }

  private static int tag(Metadata metadata, Class<? extends Directory> kind, int tag, int absent) {
    Directory directory = metadata.getFirstDirectoryOfType(kind);
    return directory == null
        ? absent
        : Objects.requireNonNullElse(directory.getInteger(tag), absent);
  }

  private static int tag(TIFFDirectory tags, int tag) {
    TIFFField field = tags.getTIFFField(tag);
    return field == null ? 0 : field.getAsInt(0);
  }

  /** The number of pages, which is at least 1. */
  public int pages() {
    return pages.size();
  }

  /** Whether it is a GIF of several frames, of which only the first is a page. */
  boolean isAnimated() {
    return format.equals("gif") && input.guard(() -> reader.getNumImages(true)) > 1;
  }

  /** Decodes a page, counted from 0. */
  public DecodedImage decode(int page) {
    return input.guard(() -> stored(pages.get(page).index).upright(pages.get(page).orientation));
  }

  private DecodedImage stored(int index) throws IOException {
    double pixels = (double) reader.getWidth(index) * reader.getHeight(index);
    Limits.requireHeap(32 * pixels, "the image", "scale it down");
    boolean opaque = format.startsWith("tif") && checkTiff(index);
    DecodedImage image;
    try {
      image =
          cmykJpeg
              ? DecodedImage.ofCmykJpeg(
                  reader.readRaster(index, null),
                  adobeTransform == YCCK,
                  adobeTransform != NO_ADOBE_MARKER)
              : DecodedImage.of(reader.read(index));
    } catch (IIOException e) {
      String detail = String.valueOf(e.getMessage());
      if (detail.matches("(?is).*(unsupported|predictor).*")) {
        throw new InputException(
            "it is stored in a way that cannot be read (%s); save it as PNG, or as a plain TIFF"
                .formatted(MessageText.list(List.of(detail))),
            e);
      }
      throw e;
    }
    if (cutShort) {
      throw new EOFException();
    }
    return opaque
        ? new DecodedImage(image.width(), image.height(), image.channels(), null, image.bitDepth())
        : image;
  }

  /**
   * Refuses the kinds of TIFF page that the JDK would decode wrongly.
   *
   * @return whether its fourth channel, which the JDK takes for alpha, is none
   */
  private boolean checkTiff(int index) throws IOException {
    TIFFDirectory tags = TIFFDirectory.createFromMetadata(reader.getImageMetadata(index));
    int photometric = tag(tags, TAG_PHOTOMETRIC_INTERPRETATION);
    boolean extra = tags.containsTIFFField(TAG_EXTRA_SAMPLES) && tag(tags, TAG_EXTRA_SAMPLES) == 0;
    String kind;
    if (tag(tags, TAG_SAMPLE_FORMAT) == SAMPLE_FORMAT_FLOATING_POINT
        && tag(tags, TAG_BITS_PER_SAMPLE) < 32) {
      kind = "floats of under 32 bits";
    } else if (photometric == PHOTOMETRIC_INTERPRETATION_CMYK
        && tag(tags, TAG_COMPRESSION) == COMPRESSION_JPEG) {
      kind = "CMYK in JPEG compression";
    } else if (extra && photometric != PHOTOMETRIC_INTERPRETATION_RGB) {
      kind = "channels that are neither colour nor alpha";
    } else {
      return extra;
    }
    throw new InputException(
        "it is a TIFF with %s, which cannot be read; save it as PNG or npy".formatted(kind));
  }

  @Override
  public void close() {
    reader.dispose();
    input.guard(
        () -> {
          stream.close();
          input.close();
          return this;
        });
  }
}
