package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.Plane;
import java.util.Arrays;
import java.util.List;

/**
 * Brightness and two differences of colour. The basis is orthonormal, so white noise stays white,
 * and most of the detail comes into one plane.
 */
final class OpponentColours {
  private static final double[][] BASIS = {
    {1 / Math.sqrt(3), 1 / Math.sqrt(3), 1 / Math.sqrt(3)},
    {1 / Math.sqrt(2), 0, -1 / Math.sqrt(2)},
    {1 / Math.sqrt(6), -2 / Math.sqrt(6), 1 / Math.sqrt(6)}
  };

  private OpponentColours() {}

  /** Whether all planes are equal. */
  static boolean isGrey(List<Plane> planes) {
    return planes.stream().allMatch(plane -> Arrays.equals(plane.pixels(), planes.get(0).pixels()));
  }

  /**
   * Changes red, green and blue in place, and leaves a single plane. A hole in one becomes a hole
   * in all.
   */
  static void fromRgb(List<Plane> planes) {
    rotate(planes, false);
  }

  static void toRgb(List<Plane> planes) {
    rotate(planes, true);
  }

  private static void rotate(List<Plane> planes, boolean back) {
    double[] pixel = new double[3];
    for (int i = 0; planes.size() == 3 && i < planes.get(0).pixels().length; i++) {
      for (int c = 0; c < 3; c++) {
        pixel[c] = planes.get(c).pixels()[i];
      }
      for (int c = 0; c < 3; c++) {
        double sum = 0;
        for (int k = 0; k < 3; k++) {
          sum += (back ? BASIS[k][c] : BASIS[c][k]) * pixel[k];
        }
        planes.get(c).pixels()[i] = (float) sum;
      }
    }
  }
}
