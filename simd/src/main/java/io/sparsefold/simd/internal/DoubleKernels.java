package io.sparsefold.simd.internal;

/** Kernels on row-major matrices of doubles, in scalar code. */
public class DoubleKernels {
  DoubleKernels() {}

  /** Sets a range of rows of out, which must hold zeros, to those of AB. */
  public void product(
      double[] a, double[] b, int depth, int columns, int from, int to, double[] out) {
    for (int row = from; row < to; row++) {
      for (int k = 0; k < depth; k++) {
        for (int j = 0; j < columns; j++) {
          out[row * columns + j] += a[row * depth + k] * b[k * columns + j];
        }
      }
    }
  }

  /** Sets out to x times a symmetric matrix, whose rows are zero-padded to a multiple of 16. */
  public void multiply(double[] x, double[] matrix, int start, int stride, int size, double[] out) {
    for (int i = 0; i < size; i++) {
      double sum = 0;
      for (int j = 0, at = start + i * stride; j < size; j++) {
        sum += matrix[at + j] * x[j];
      }
      out[i] = sum;
    }
  }

  /** Adds gain times xᵀx to such a matrix. The padding of x must be zero. */
  public void addOuter(double gain, double[] x, double[] matrix, int start, int stride, int size) {
    for (int i = 0; i < size; i++) {
      double factor = gain * x[i];
      for (int j = 0, at = start + i * stride; j < size; j++) {
        matrix[at + j] += factor * x[j];
      }
    }
  }
}
