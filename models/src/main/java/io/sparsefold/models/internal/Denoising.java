package io.sparsefold.models.internal;

import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What an encoder has if it was trained to restore rows. Its decoder is the model's dictionary.
 *
 * @param window each value's weight in the average of overlapping patches; all 1 for other rows
 */
public record Denoising(Corruption corruption, float[] window) {
  /**
   * Fills a raw row's gaps, which are NaN, with the values that its preprocessing takes to zero.
   */
  public static void fillGaps(float[] row, Preprocessing preprocessing) {
    float[] neutral = preprocessing.invert(new float[preprocessing.outputWidth()]);
    List<Integer> ignored = preprocessing.ignored();
    double shift =
        preprocessing.steps().contains(new CenterRow())
            ? IntStream.range(0, row.length)
                .filter(i -> !Float.isNaN(row[i]) && !ignored.contains(i))
                .mapToDouble(i -> row[i] - neutral[i])
                .average()
                .orElse(0)
            : 0;
    for (int i = 0; i < row.length; i++) {
      row[i] = Float.isNaN(row[i]) ? (float) (neutral[i] + shift) : row[i];
    }
  }

  /** The logarithms of a window that favours a patch's middle: −4r², with r measured in sides. */
  public static float[] logWindow(int side) {
    float[] window = new float[side * side];
    for (int i = 0; i < window.length; i++) {
      int row = i / side;
      double y = (row + 0.5) / side - 0.5;
      double x = (i % side + 0.5) / side - 0.5;
      window[i] = (float) (-4 * (x * x + y * y));
    }
    return window;
  }

  /** The distance between the corners of the patches that training puts together. */
  public static int stride(int side) {
    return Math.max(1, side / 4);
  }
}
