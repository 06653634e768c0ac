package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;
import java.util.List;

/**
 * Restores a plane as the weighted mean of its overlapping patches. It goes down the plane in
 * bands, whose tiles the threads share.
 */
final class OverlapAdd {
  /** The patches along a tile's side. */
  private static final int TILE = 32;

  private final Plane plane;
  private final PatchRestorer restorer;
  private final int side;
  private final int stride;

  /** How far patches reach over the edges, so that edge pixels too lie near a patch's middle. */
  private final int margin;

  private final int across;
  private final int down;

  OverlapAdd(Plane plane, PatchRestorer restorer) {
    this.plane = plane;
    this.restorer = restorer;
    this.side = restorer.side();
    this.stride = restorer.stride();
    this.margin = side / 2;
    this.across = patches(plane.width());
    this.down = patches(plane.height());
  }

  /** The restored plane. A pixel of which no patch knows anything is NaN. */
  Plane run(ExecutionContext context) {
    float[] restored = new float[plane.pixels().length];
    Sums band = new Sums(span(across), span(TILE));
    Sums[] tiles = new Sums[(across + TILE - 1) / TILE];
    for (int first = 0; first < down; first += TILE) {
      context.progress("restoring", first, down);
      int top = first;
      context.blocks(across, TILE, (from, to) -> tiles[from / TILE] = tile(from, to, top));
      for (int i = 0; i < tiles.length; i++) {
        band.add(tiles[i], i * TILE * stride);
      }
      int finished = first + TILE < down ? TILE * stride : band.height;
      for (int row = 0; row < finished; row++) {
        int y = first * stride + row - margin;
        for (int x = 0; y >= 0 && y < plane.height() && x < plane.width(); x++) {
          restored[y * plane.width() + x] = band.mean(x + margin, row);
        }
      }
      band.scroll(finished);
    }
    context.progress("restoring", down, down);
    return new Plane(plane.width(), plane.height(), restored);
  }

  private Sums tile(int from, int to, int top) {
    Sums sums = new Sums(span(to - from), span(TILE));
    float[][] patches = new float[to - from][side * side];
    float[] window = restorer.window();
    for (int row = 0; row < TILE && top + row < down; row++) {
      for (int i = 0; i < patches.length; i++) {
        plane.copyPatch(
            (from + i) * stride - margin, (top + row) * stride - margin, side, patches[i]);
      }
      float[] weights = restorer.restore(patches);
      for (int i = 0; i < patches.length; i++) {
        for (int y = 0; y < side && weights[i] > 0; y++) {
          int at = (row * stride + y) * sums.width + i * stride;
          for (int k = y * side; k < (y + 1) * side; k++, at++) {
            float weight = weights[i] * window[k];
            sums.values[at] += weight * patches[i][k];
            sums.weights[at] += weight;
          }
        }
      }
    }
    return sums;
  }

  /** The patches that cover a length and its margins. */
  private int patches(int length) {
    return (length + 2 * margin - side + stride - 1) / stride + 1;
  }

  /** The length that so many patches cover. */
  private int span(int patches) {
    return (patches - 1) * stride + side;
  }

  /** The weighted sums over a rectangle, and the sums of their weights. */
  private static final class Sums {
    final int width;
    final int height;
    final float[] values;
    final float[] weights;

    Sums(int width, int height) {
      this.width = width;
      this.height = height;
      this.values = new float[width * height];
      this.weights = new float[width * height];
    }

    void add(Sums tile, int x) {
      for (int y = 0; y < height; y++) {
        Kernels.addScaled(1, tile.values, y * tile.width, values, y * width + x, tile.width);
        Kernels.addScaled(1, tile.weights, y * tile.width, weights, y * width + x, tile.width);
      }
    }

    float mean(int x, int y) {
      return values[y * width + x] / weights[y * width + x];
    }

    /** Drops the top rows, and adds empty ones at the bottom. */
    void scroll(int rows) {
      for (float[] sums : List.of(values, weights)) {
        System.arraycopy(sums, rows * width, sums, 0, (height - rows) * width);
        Arrays.fill(sums, (height - rows) * width, sums.length, 0);
      }
    }
  }
}
