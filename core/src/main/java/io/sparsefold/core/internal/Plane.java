package io.sparsefold.core.internal;

import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * One channel of an image. It is mirrored beyond its edges, and NaN marks a missing pixel.
 *
 * @param pixels row by row, from the top left
 */
public record Plane(int width, int height, float[] pixels) {
  /** A diagonal neighbour's weight in a hole's mean, where an adjacent one has 1. */
  private static final float DIAGONAL = 0.25f;

  /** A source of whole images, such as the files behind a dataset of patches. */
  public interface Source {
    /** Hands over each image in grey. */
    void forEachImage(Consumer<Plane> consumer);
  }

  /** Copies the square with its top left corner at (x, y), which may lie outside. */
  public void copyPatch(int x, int y, int side, float[] out) {
    boolean inside = x >= 0 && x + side <= width;
    for (int row = 0; row < side; row++) {
      int start = mirror(y + row, height) * width;
      if (inside) {
        System.arraycopy(pixels, start + x, out, row * side, side);
        continue;
      }
      for (int column = 0; column < side; column++) {
        out[row * side + column] = pixels[start + mirror(x + column, width)];
      }
    }
  }

  /** Takes a patch's mean off it, and returns that mean. */
  public static float center(float[] patch) {
    double sum = 0;
    for (float value : patch) {
      sum += value;
    }
    float mean = (float) (sum / patch.length);
    for (int i = 0; i < patch.length; i++) {
      patch[i] -= mean;
    }
    return mean;
  }

  /** A copy of a rectangle that lies inside. */
  public Plane crop(int x, int y, int columns, int rows) {
    float[] part = new float[columns * rows];
    for (int row = 0; row < rows; row++) {
      System.arraycopy(pixels, (y + row) * width + x, part, row * columns, columns);
    }
    return new Plane(columns, rows, part);
  }

  /** A copy that is mirrored in either direction, and then perhaps transposed. */
  public Plane turned(boolean rightToLeft, boolean bottomToTop, boolean transposed) {
    float[] turned = new float[pixels.length];
    for (int y = 0; y < height; y++) {
      int row = bottomToTop ? height - 1 - y : y;
      for (int x = 0; x < width; x++) {
        int column = rightToLeft ? width - 1 - x : x;
        turned[transposed ? column * height + row : row * width + column] = pixels[y * width + x];
      }
    }
    return transposed ? new Plane(height, width, turned) : new Plane(width, height, turned);
  }

  /** The number of missing pixels. */
  public int holes() {
    int count = 0;
    for (float pixel : pixels) {
      count += Float.isNaN(pixel) ? 1 : 0;
    }
    return count;
  }

  /**
   * This plane, or a copy whose holes are filled from their rims inwards, each pixel with the mean
   * of the neighbours that are known by then. If no pixel is known, all become zero.
   */
  public Plane interpolated() {
    if (holes() == 0) {
      return this;
    }
    float[] filled = pixels.clone();
    int[] holes = IntStream.range(0, filled.length).filter(i -> Float.isNaN(filled[i])).toArray();
    if (holes.length == filled.length) {
      return new Plane(width, height, new float[filled.length]);
    }
    float[] means = new float[holes.length];
    for (int left = holes.length; left > 0; ) {
      for (int i = 0; i < left; i++) {
        means[i] = neighborMean(filled, holes[i] % width, holes[i] / width);
      }
      int kept = 0;
      for (int i = 0; i < left; i++) {
        filled[holes[i]] = means[i];
        if (Float.isNaN(means[i])) {
          holes[kept++] = holes[i];
        }
      }
      left = kept;
    }
    return new Plane(width, height, filled);
  }

  /** NaN if no neighbour is known. */
  private float neighborMean(float[] values, int x, int y) {
    double sum = 0;
    double weights = 0;
    for (int row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (int column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
        float value = values[row * width + column];
        if (!Float.isNaN(value)) {
          double weight = row == y || column == x ? 1 : DIAGONAL;
          sum += weight * value;
          weights += weight;
        }
      }
    }
    return (float) (sum / weights);
  }

  private static int mirror(int place, int size) {
    if (place >= 0 && place < size) {
      return place;
    }
    int folded = Math.floorMod(place, 2 * size);
    return folded < size ? folded : 2 * size - 1 - folded;
  }
}
