package io.sparsefold.images.internal.restore;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.internal.images.SampleType;
import java.nio.file.Path;

/** The formats that an image is written in, and what each can hold. */
enum ImageFormat {
  PNG("png"),
  TIFF("tiff?"),
  JPEG("jpe?g"),
  BMP("bmp"),
  GIF("gif"),
  PNM("p[gpn]m"),
  NPY("npy");

  /** The JDK's writers count an image's bytes in an int. */
  private static final int MAX_BYTES = Integer.MAX_VALUE - (1 << 26);

  private final String ending;

  ImageFormat(String ending) {
    this.ending = ending;
  }

  /** The format that a file's name asks for. */
  static ImageFormat of(Path file) {
    for (ImageFormat format : values()) {
      if (format.names(file.toString())) {
        return format;
      }
    }
    String endings = ".png, .tif, .jpg, .bmp, .gif, .pgm, .ppm or .npy";
    throw new InputException(file + ": names no format for an image: end it with " + endings);
  }

  boolean names(String file) {
    return file.matches("(?is).*\\.(" + ending + ")");
  }

  /** Whether the file is just a header and the samples. */
  boolean streams() {
    return this == PNM || this == NPY;
  }

  boolean holdsAlpha() {
    return this == PNG || this == TIFF;
  }

  /** The samples of a pixel that it stores. */
  int bands(ImageSummary image) {
    return image.channels + (image.hasAlpha && holdsAlpha() ? 1 : 0);
  }

  /** The type in which it stores an image's samples. */
  SampleType stored(SampleType type) {
    if (this == NPY) {
      return SampleType.FLOAT32;
    }
    if (!type.isScaled()) {
      return this == TIFF ? type : SampleType.UINT8;
    }
    return type.bits() > 8 && (holdsAlpha() || this == PNM)
        ? new SampleType('u', 16)
        : SampleType.UINT8;
  }

  /** Refuses an image that would lose its depth, range or transparency, or is too large. */
  void requireRoom(Path file, ImageSummary image, ExecutionContext context) {
    SampleType type = image.type;
    SampleType stored = stored(type);
    double pixels = (double) image.width * image.height;
    double bytes = pixels * bands(image) * stored.bits() / Byte.SIZE;
    int side = this == JPEG ? 65_500 : this == GIF ? 65_535 : Limits.WIDTH;
    String loss = null;
    if (type.isScaled() && stored.bits() < type.bits()) {
      loss = "the image's %d bits: end the name with .png".formatted(type.bits());
    } else if (!type.isScaled()
        && stored.isScaled()
        && !image.range.fitsEightBits(type.kind() == 'f' ? image.noise(0, context) : 0)) {
      loss = "%s values %s: end the name with .tif or .npy".formatted(type, image.range);
    } else if (image.transparent && !holdsAlpha()) {
      loss = "the image's transparency: end the name with .png or .tif";
    } else if (Math.max(image.width, image.height) > side || (!streams() && bytes > MAX_BYTES)) {
      loss = "%dx%d pixels: end the name with .ppm or .npy".formatted(image.width, image.height);
    }
    if (loss != null) {
      throw new InputException(file + ": this format cannot hold " + loss);
    }
    if (this == GIF) {
      Limits.requireHeap(2 * pixels, file + ": the GIF", "end the name with .png");
    }
  }
}
