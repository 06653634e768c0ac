package io.sparsefold.images.internal.restore;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.kernels.Kernels;

/**
 * Restores a plane as the weighted mean of its overlapping square patches, in tiles that the
 * threads share.
 */
abstract class PatchRestorer {
  /** The patches along a tile's side. */
  private static final int TILE = 32;

  private final int side;
  private final int stride;
  private final float[] window;

  /** How far patches reach over the edges, so that edge pixels too lie near a patch's middle. */
  private final int margin;

  /** The weighted sums over a square, and the sums of their weights. */
  private record Tile(int side, float[] values, float[] weights) {}

  /**
   * Starts a restorer.
   *
   * @param stride the distance between the corners of neighbouring patches
   * @param window each pixel's weight within a patch
   */
  PatchRestorer(int side, int stride, float[] window) {
    this.side = side;
    this.stride = stride;
    this.window = window;
    this.margin = side / 2;
  }

  /** Replaces each patch by its restoration, and returns their weights. Threads may share this. */
  abstract float[] restore(float[][] patches);

  /** The restored plane. A pixel of which no patch knows anything is NaN. */
  Plane restore(Plane plane, ExecutionContext context) {
    int across = patches(plane.width());
    int down = patches(plane.height());
    float[] values = new float[plane.pixels().length];
    float[] weights = new float[values.length];
    Tile[] tiles = new Tile[(across + TILE - 1) / TILE];
    for (int first = 0; first < down; first += TILE) {
      context.progress("restoring", first, down);
      int top = first * stride - margin;
      int lines = Math.min(TILE, down - first);
      context.blocks(
          across,
          TILE,
          (from, to) ->
              tiles[from / TILE] = tile(plane, from * stride - margin, top, to - from, lines));
      for (int t = 0; t < tiles.length; t++) {
        Tile tile = tiles[t];
        int left = t * TILE * stride - margin;
        int x = Math.max(0, left);
        int length = Math.min(plane.width(), left + tile.side) - x;
        for (int y = Math.max(0, top);
            length > 0 && y < Math.min(plane.height(), top + tile.side);
            y++) {
          int at = (y - top) * tile.side + x - left;
          Kernels.addScaled(1, tile.values, at, values, y * plane.width() + x, length);
          Kernels.addScaled(1, tile.weights, at, weights, y * plane.width() + x, length);
        }
      }
    }
    context.progress("restoring", down, down);
    for (int i = 0; i < values.length; i++) {
      values[i] /= weights[i];
    }
    return new Plane(plane.width(), plane.height(), values);
  }

  /** Restores so many patches across and down from a corner. */
  private Tile tile(Plane plane, int left, int top, int across, int down) {
    int span = (TILE - 1) * stride + side;
    Tile tile = new Tile(span, new float[span * span], new float[span * span]);
    float[][] patches = new float[across][side * side];
    for (int row = 0; row < down; row++) {
      for (int i = 0; i < across; i++) {
        plane.copyPatch(left + i * stride, top + row * stride, side, patches[i]);
      }
      float[] weights = restore(patches);
      for (int i = 0; i < across; i++) {
        for (int y = 0; y < side && weights[i] > 0; y++) {
          int at = (row * stride + y) * span + i * stride;
          for (int k = y * side; k < (y + 1) * side; k++, at++) {
            float weight = weights[i] * window[k];
            tile.values[at] += weight * patches[i][k];
            tile.weights[at] += weight;
          }
        }
      }
    }
    return tile;
  }

  /** The patches that cover a length and its margins. */
  private int patches(int length) {
    return (length + 2 * margin - side + stride - 1) / stride + 1;
  }
}
