package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.images.DecodedImage;
import io.sparsefold.data.internal.images.ImageLines;
import java.util.List;

/** An image with holes where a mask is darker than half of its own lightest pixel. */
record MaskedImage(ImageLines image, ImageLines mask, float middle) implements ImageLines {
  static MaskedImage of(ImageLines image, ImageLines mask, List<Band> bands) {
    float lightest = 0;
    for (Band band : bands) {
      float[] grey = band.read(mask).grey().pixels();
      lightest = Math.max(lightest, Kernels.largestMagnitude(grey, grey.length));
    }
    return new MaskedImage(image, mask, lightest / 2);
  }

  @Override
  public int width() {
    return image.width();
  }

  @Override
  public int height() {
    return image.height();
  }

  @Override
  public DecodedImage lines(int from, int to) {
    float[] grey = mask.lines(from, to).grey().pixels();
    DecodedImage lines = image.lines(from, to);
    for (float[] samples : lines.channels()) {
      for (int i = 0; i < grey.length; i++) {
        samples[i] = grey[i] > middle ? samples[i] : Float.NaN;
      }
    }
    return lines;
  }
}
