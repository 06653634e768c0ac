package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.simd.internal.KernelProvider;
import io.sparsefold.simd.internal.ShortlistKernels;

/**
 * Unit atoms as small integers, whose inner products fit 16 bits. These take half the memory and
 * half the instructions of floats, and are near enough to compare candidates. Immutable.
 */
public final class QuantizedAtoms {

  private static final ShortlistKernels KERNELS = KernelProvider.get().shortlists();
  private static final int START = ShortlistKernels.SHORTS_START;

  /** The root of the largest short. */
  private static final double MAX_LENGTH = 181;

  private final int half;
  private final float length;
  private final short[] values;

  QuantizedAtoms(PackedMatrix directions, int width) {
    half = Kernels.padded((width + 1) / 2);
    // Rounding adds at most a half to each value, and at most doubles it.
    length = (float) Math.max(MAX_LENGTH / 2, MAX_LENGTH - 0.51 * Math.sqrt(width));
    values = new short[Math.addExact(START, Math.multiplyExact(directions.rows(), 2 * half))];
    float[] direction = new float[2 * half];
    for (int atom = 0; atom < directions.rows(); atom++) {
      System.arraycopy(directions.data(), directions.offset(atom), direction, 0, width);
      KERNELS.quantize(direction, length, half, values, START + atom * 2 * half);
    }
  }

  /** The length to which atoms and rows are scaled before they are rounded. */
  public float length() {
    return length;
  }

  /** Four standard deviations of the error that rounding gives an integer product. */
  public int noise() {
    return (int) (4 * length / Math.sqrt(6));
  }

  /** The length of a row's array, with zeros after its values. */
  int paddedWidth() {
    return 2 * half;
  }

  /** Takes inner products with one row at a time. Not thread-safe. */
  final class Estimates {
    /** The last inner products, as integers. */
    final int[] products;

    private final short[] row = new short[START + 2 * half];
    private float scale;

    Estimates(int capacity) {
      products = new int[capacity + 3];
    }

    /** Sets the scale for rows that are no longer than this one, and returns its length. */
    float scaleFor(float[] longest) {
      float norm = (float) Math.sqrt(Kernels.dot(longest, longest, 2 * half));
      scale = norm > 1e-15f ? length / norm : 0;
      return norm;
    }

    /** What an integer product of 1 stands for. */
    float unit() {
      return scale > 0 ? 1 / (scale * length) : 0;
    }

    void multiply(float[] x, int[] atoms, int count) {
      KERNELS.quantize(x, scale, half, row, START);
      KERNELS.shortDots(atoms, count, values, 2 * half, row, products);
    }
  }
}
