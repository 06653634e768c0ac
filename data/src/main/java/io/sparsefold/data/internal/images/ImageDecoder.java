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
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.awt.image.Raster;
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
import java.util.function.Function;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.plugins.tiff.TIFFDirectory;
import javax.imageio.plugins.tiff.TIFFField;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;

/**
 * An open PNG, JPEG, GIF, BMP, TIFF, PGM or PPM file, whose pages are decoded upright. Only a TIFF
 * has several pages, and its thumbnails and masks do not count.
 */
public final class ImageDecoder implements AutoCloseable {
  private static final int NO_ADOBE_MARKER = -1;
  private static final int YCCK = 2;

  /** At four bytes each, these pixels take a sixteenth of the heap. */
  static final long KEPT_PIXELS = Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 64);

  private final Input input;
  private final ImageInputStream stream;
  private final ImageReader reader;
  private final String format;
  private final List<Page> pages = new ArrayList<>();
  private boolean cmykJpeg;
  private int adobeTransform = NO_ADOBE_MARKER;
  private boolean cutShort;

  /** An image's place in its file, and its EXIF orientation. */
  private record Page(int index, int orientation) {
    boolean transposed() {
      return orientation >= 5 && orientation <= 8;
    }
  }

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

  /** Opens a file that holds one image, of which so many pixels are decoded at a time. */
  public static ImageLines lines(Path file, long keptPixels) {
    ImageDecoder decoder = open(file);
    try {
      if (decoder.pages() > 1) {
        throw new InputException(
            "%s: it has %d pages, but one image is needed; save each as a file of its own"
                .formatted(file, decoder.pages()));
      }
      return decoder.page(0, keptPixels);
    } catch (RuntimeException e) {
      decoder.close();
      throw e;
    }
  }

  /** Decodes a file that holds one image. */
  public static DecodedImage read(Path file) {
    try (ImageLines image = lines(file, 0)) {
      return image.lines(0, image.height());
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
    ImageLines image = page(page, 0);
    return image.lines(0, image.height());
  }

  private ImageLines page(int number, long keptPixels) {
    return input.guard(() -> new PageLines(pages.get(number), keptPixels));
  }

  /** Decodes a region of a page, or all of it for null. Returns what converts a part of that. */
  private Function<Rectangle, DecodedImage> decode(
      int index, @Nullable Rectangle region, boolean whole) throws IOException {
    ImageReadParam options = reader.getDefaultReadParam();
    options.setSourceRegion(region);
    try {
      if (cmykJpeg) {
        Raster raster = reader.readRaster(index, options);
        return part ->
            DecodedImage.ofCmykJpeg(
                raster.createChild(part.x, part.y, part.width, part.height, 0, 0, null),
                adobeTransform == YCCK,
                adobeTransform != NO_ADOBE_MARKER);
      }
      BufferedImage image = reader.read(index, options);
      return part ->
          DecodedImage.of(image.getSubimage(part.x, part.y, part.width, part.height), whole);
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

  /**
   * Most formats can only be decoded from their start. So as many lines as the heap can spare are
   * decoded at a time, and are kept in their stored form.
   */
  private final class PageLines implements ImageLines {
    private final Page page;
    private final Rectangle stored;
    private final boolean opaque;
    private final long keptPixels;
    private Rectangle kept = new Rectangle();
    private @Nullable Function<Rectangle, DecodedImage> parts;

    PageLines(Page page, long keptPixels) throws IOException {
      this.keptPixels = keptPixels;
      this.page = page;
      this.stored = new Rectangle(reader.getWidth(page.index), reader.getHeight(page.index));
      this.opaque = format.startsWith("tif") && checkTiff(page.index);
    }

    @Override
    public int width() {
      return page.transposed() ? stored.height : stored.width;
    }

    @Override
    public int height() {
      return page.transposed() ? stored.width : stored.height;
    }

    @Override
    public DecodedImage lines(int from, int to) {
      return input.guard(() -> storedLines(from, to).upright(page.orientation));
    }

    private DecodedImage storedLines(int from, int to) throws IOException {
      Limits.requireHeap(32.0 * width() * (to - from), "the image", "scale it down");
      Rectangle part = region(from, to);
      if (parts == null || !kept.contains(part)) {
        parts = null;
        long spare = keptPixels / width();
        kept = region(from, (int) Math.min(height(), Math.max(to, from + spare)));
        parts = decode(page.index, kept.equals(stored) ? null : kept, part.equals(stored));
      }
      if (cutShort) {
        throw new EOFException();
      }
      part.translate(-kept.x, -kept.y);
      DecodedImage image = parts.apply(part);
      return opaque
          ? new DecodedImage(
              image.width(), image.height(), image.channels(), null, image.bitDepth())
          : image;
    }

    /** Where upright lines are stored. */
    private Rectangle region(int from, int to) {
      int first = List.of(3, 4, 7, 8).contains(page.orientation) ? height() - to : from;
      return page.transposed()
          ? new Rectangle(first, 0, to - from, stored.height)
          : new Rectangle(0, first, stored.width, to - from);
    }

    @Override
    public void close() {
      ImageDecoder.this.close();
    }
  }
}
