package io.sparsefold.models.internal.prediction;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;

/**
 * Describes an image by how much edge each of its regions has in each of eight directions (the
 * gradient features of Liu, Nakashima, Sako and Fujisawa 2003). Small shifts hardly change it.
 */
public final class GradientHistograms {
  private static final int CELLS = 7;
  private static final int DIRECTIONS = 8;
  private static final int LINE = DIRECTIONS * CELLS;
  private static final float DIAGONAL = (float) Math.sqrt(2);

  /** The number of values that describe an image. */
  public static final int SIZE = CELLS * LINE;

  private final int width;
  private final int height;
  private final float[][] across;
  private final float[][] down;

  /** For images of this size, stored line after line. */
  public GradientHistograms(int width, int height) {
    this.width = width;
    this.height = height;
    across = cellShares(width);
    down = cellShares(height);
  }

  /** The width of an image. */
  public int width() {
    return width;
  }

  /** The histograms of each row. */
  public DenseMatrix apply(Matrix rows, ExecutionContext context) {
    float[][] features = new float[rows.rows()][];
    context.forEach(features.length, 128, i -> features[i] = describe(RowOps.dense(rows, i)));
    return DenseMatrix.of(features, SIZE);
  }

  private float[] describe(float[] pixels) {
    float[] features = new float[SIZE];
    float[] line = new float[LINE];
    for (int y = 0; y < height; y++) {
      Arrays.fill(line, 0);
      for (int x = 0; x < width; x++) {
        float right = at(pixels, x + 1, y) - at(pixels, x - 1, y);
        float below = at(pixels, x, y + 1) - at(pixels, x, y - 1);
        if (right != 0 || below != 0) {
          split(right, below, across[x], line);
        }
      }
      for (int cell = 0; cell < CELLS; cell++) {
        Kernels.addScaled(down[y][cell], line, 0, features, cell * LINE, LINE);
      }
    }
    for (int j = 0; j < features.length; j++) {
      features[j] = (float) Math.sqrt(features[j]);
    }
    return features;
  }

  /** Writes a gradient as the sum of one step along an axis and one along a diagonal. */
  private static void split(float right, float below, float[] shares, float[] line) {
    float wide = Math.abs(right);
    float tall = Math.abs(below);
    int axis = wide > tall ? (right > 0 ? 0 : 1) : (below > 0 ? 2 : 3);
    int diagonal = 4 + (right > 0 ? 0 : 1) + (below > 0 ? 0 : 2);
    float alongAxis = Math.abs(wide - tall);
    float alongDiagonal = DIAGONAL * (wide < tall ? wide : tall);
    for (int cell = 0; cell < CELLS; cell++) {
      line[axis * CELLS + cell] += alongAxis * shares[cell];
      line[diagonal * CELLS + cell] += alongDiagonal * shares[cell];
    }
  }

  private float at(float[] pixels, int x, int y) {
    return pixels[
        Math.max(0, Math.min(height - 1, y)) * width + Math.max(0, Math.min(width - 1, x))];
  }

  /** For each pixel of a side, its Gaussian weight in each cell. */
  private static float[][] cellShares(int side) {
    float[][] shares = new float[side][CELLS];
    for (int x = 0; x < side; x++) {
      for (int cell = 0; cell < CELLS; cell++) {
        double offset = (x + 0.5) * CELLS / side - (cell + 0.5);
        shares[x][cell] = Math.abs(offset) < 3 ? (float) Math.exp(-2 * offset * offset) : 0;
      }
    }
    return shares;
  }
}
