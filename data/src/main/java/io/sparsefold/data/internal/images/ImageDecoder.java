package io.sparsefold.data.internal.images;

import com.twelvemonkeys.imageio.plugins.tiff.TIFFImageReader;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.Input;
import java.awt.Rectangle;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;

/**
 * An open PNG, JPEG, GIF, BMP, TIFF, PGM or PPM file, whose current page is decoded upright. Only a
 * TIFF has several pages. Most formats can only be decoded from their start, so as many lines as
 * the heap can spare are decoded at a time, and are kept in their stored form.
 */
public final class ImageDecoder implements ImageLines {
  /** At four bytes each, these pixels take a sixteenth of the heap. */
  public static final long KEPT_PIXELS = Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 64);

  private final Input input;

  private final long keptPixels;
  private final List<ImagePage> pages;
  private final ImageReader reader;
  private ImagePage page;
  private Rectangle stored;
  private Rectangle kept = new Rectangle();
  private @Nullable BufferedImage keptImage;
  private boolean cutShort;

  private ImageDecoder(Input input, long keptPixels) throws IOException {
    this.input = input;
    ImageInputStream stream = input.hold(new FileImageInputStream(input.file().toFile()));
    this.keptPixels = keptPixels;
    boolean tiff = input.head().matches("(?s)(II[*+]\0|MM\0[*+]).*");
    pages = tiff ? ImagePage.ofTiff(stream) : List.of(ImagePage.of(input));
    stream.seek(0);
    reader = reader(stream, pages.stream().anyMatch(one -> one.kind() == 'f'));
    // The JPEG reader fills in what is missing with grey, and only warns.
    reader.addIIOReadWarningListener(
        (source, warning) -> cutShort |= warning.matches("(?i).*(premature end|truncated).*"));
    reader.setInput(stream, false, true);
    if ((is("gif") && reader.getNumImages(true) > 1)
        || (is("png") && input.head().split("IDAT", 2)[0].contains("acTL"))) {
      throw new InputException(
          "it is an animation, which cannot be read; save its frames as the pages of a TIFF");
    }
    page = pages.get(0);
    stored = bounds();
  }

  /** TwelveMonkeys reads more kinds of TIFF than the JDK, but clips floats to run from 0 to 1. */
  private static ImageReader reader(ImageInputStream stream, boolean floats) {
    for (Iterator<ImageReader> all = ImageIO.getImageReaders(stream); all.hasNext(); ) {
      ImageReader reader = all.next();
      if (!(floats && reader instanceof TIFFImageReader)) {
        return reader;
      }
    }
    throw new InputException(
        floats
            ? "it is a BigTIFF of floats, which cannot be read; save it as a plain TIFF, or as npy"
            : "it is not an image that can be read; save it as PNG or JPEG");
  }

  /** Opens a file at its first page, of which so many pixels are decoded at a time. */
  static ImageDecoder open(Path file, long keptPixels) {
    Input input = Input.open(file, null, Listener.SILENT);
    return input.orClose(() -> new ImageDecoder(input, keptPixels));
  }

  /** Opens a file that holds one image, of which so many pixels are decoded at a time. */
  public static ImageLines single(Path file, long keptPixels) {
    ImageDecoder decoder = open(file, keptPixels);
    if (decoder.pages() > 1) {
      decoder.close();
      throw new InputException(
          "%s: it has %d pages, but one image is needed; save each as a file of its own"
              .formatted(file, decoder.pages()));
    }
    return decoder;
  }

  /** Decodes a file that holds one image. */
  public static DecodedImage read(Path file) {
    try (ImageLines image = single(file, 0)) {
      return image.lines(0, image.height());
    }
  }

  /** The number of pages, which is at least 1. */
  int pages() {
    return pages.size();
  }

  /** Turns to a page, counted from 0. */
  ImageLines turnTo(int number) {
    page = pages.get(number);
    stored = input.guard(this::bounds);
    keptImage = null;
    return this;
  }

  @Override
  public int width() {
    return page.orientation().transposed() ? stored.height : stored.width;
  }

  @Override
  public int height() {
    return page.orientation().transposed() ? stored.width : stored.height;
  }

  @Override
  public DecodedImage lines(int from, int to) {
    return input.guard(
        () -> {
          Limits.requireHeap(40.0 * width() * (to - from), "the image", "scale it down");
          Rectangle part = page.orientation().region(stored, from, to);
          if (keptImage == null || !kept.contains(part)) {
            keptImage = null;
            int end = (int) Math.min(height(), Math.max(to, from + keptPixels / width()));
            kept = inWholeTiles(page.orientation().region(stored, from, end));
            keptImage = decodeKept();
          }
          BufferedImage image =
              keptImage.getSubimage(part.x - kept.x, part.y - kept.y, part.width, part.height);
          return page.orientation().upright(DecodedImage.of(image, page.kind(), page.opaque()));
        });
  }

  /** TwelveMonkeys fails on a region that starts inside a tile. */
  private Rectangle inWholeTiles(Rectangle region) throws IOException {
    if (reader.isImageTiled(page.index())) {
      region.add(
          region.x - region.x % reader.getTileWidth(page.index()),
          region.y - region.y % reader.getTileHeight(page.index()));
    }
    return region;
  }

  private BufferedImage decodeKept() throws IOException {
    ImageReadParam options = reader.getDefaultReadParam();
    options.setSourceRegion(kept.equals(stored) ? null : kept);
    try {
      // The JPEG reader alone applies a colour profile, unless it decodes into that profile's
      // space.
      for (var types = is("jpeg") ? reader.getImageTypes(0) : null;
          types != null && types.hasNext(); ) {
        ImageTypeSpecifier type = types.next();
        ColorSpace space = type.getColorModel().getColorSpace();
        if (space.getType() == ColorSpace.TYPE_RGB && !space.isCS_sRGB()) {
          options.setDestination(type.createBufferedImage(kept.width, kept.height));
        }
      }
      BufferedImage image = reader.read(page.index(), options);
      if (cutShort) {
        throw new EOFException();
      }
      return image;
    } catch (IIOException e) {
      String detail = MessageText.list(List.of(String.valueOf(e.getMessage())));
      if (detail.matches("(?i).*(unsupported|unknown|predictor).*")) {
        throw new UnsupportedOperationException(detail, e);
      }
      throw e;
    }
  }

  private boolean is(String format) throws IOException {
    return reader.getFormatName().equalsIgnoreCase(format);
  }

  private Rectangle bounds() throws IOException {
    return new Rectangle(reader.getWidth(page.index()), reader.getHeight(page.index()));
  }

  @Override
  public void close() {
    reader.dispose();
    input.close();
  }
}
