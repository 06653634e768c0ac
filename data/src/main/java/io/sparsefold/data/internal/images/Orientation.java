package io.sparsefold.data.internal.images;

import io.sparsefold.core.internal.Plane;
import java.awt.Rectangle;
import java.util.List;

/** How a stored image is mirrored, and then transposed, to stand upright. */
record Orientation(boolean rightToLeft, boolean bottomToTop, boolean transposed) {
  /** That of an EXIF tag, from 1 to 8. Any other number leaves the image as it is. */
  static Orientation of(int tag) {
    return new Orientation(
        List.of(2, 3, 7, 8).contains(tag), List.of(3, 4, 6, 7).contains(tag), tag >= 5 && tag <= 8);
  }

  /** Where in a stored image some upright lines lie. */
  Rectangle region(Rectangle stored, int from, int to) {
    return transposed
        ? new Rectangle(rightToLeft ? stored.width - to : from, 0, to - from, stored.height)
        : new Rectangle(0, bottomToTop ? stored.height - to : from, stored.width, to - from);
  }

  DecodedImage upright(DecodedImage image) {
    int width = image.width();
    int height = image.height();
    return image.mapped(
        transposed ? height : width,
        transposed ? width : height,
        it -> new Plane(width, height, it).turned(rightToLeft, bottomToTop, transposed).pixels());
  }
}
