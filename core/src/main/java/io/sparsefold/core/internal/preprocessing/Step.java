package io.sparsefold.core.internal.preprocessing;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** One fitted change to a row. Arrays may be longer than the row in them, and never overlap. */
public sealed interface Step {
  /** The width of the result, for an input of the given width. */
  default int outputWidth(int width) {
    return width;
  }

  /** Applies the step to a row of the given width. */
  void apply(float[] in, int width, float[] out);

  /**
   * Turns an approximation of this step's output into one of its input, taking what the step
   * discarded (an offset, a length, a column) from the input itself.
   */
  float[] undo(float[] approximation, float[] input);

  /** A step that keeps zeros zero, and so can keep a sparse row sparse. */
  sealed interface ZeroKeeping extends Step {
    /** Applies the step to a sparse row. */
    SparseVector apply(SparseVector row);
  }

  /** Drops the given columns, which rise and count from 0. */
  record Ignore(int[] columns) implements ZeroKeeping {
    @Override
    public int outputWidth(int width) {
      return width - columns.length;
    }

    @Override
    public void apply(float[] in, int width, float[] out) {
      int from = 0;
      for (int dropped = 0; dropped <= columns.length; dropped++) {
        int to = dropped < columns.length ? columns[dropped] : width;
        System.arraycopy(in, from, out, from - dropped, to - from);
        from = to + 1;
      }
    }

    @Override
    public SparseVector apply(SparseVector row) {
      int[] indices = new int[row.nonzeros()];
      float[] values = new float[row.nonzeros()];
      int count = 0;
      for (int i = 0; i < indices.length; i++) {
        int place = Arrays.binarySearch(columns, row.indices()[i]);
        if (place < 0) {
          indices[count] = row.indices()[i] + place + 1;
          values[count++] = row.values()[i];
        }
      }
      return SparseVector.of(
          outputWidth(row.size()), Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
    }

    @Override
    public float[] undo(float[] approximation, float[] input) {
      float[] row = input.clone();
      for (int column = 0, kept = 0; column < row.length; column++) {
        if (Arrays.binarySearch(columns, column) < 0) {
          row[column] = approximation[kept++];
        }
      }
      return row;
    }
  }

  /** Subtracts each row's own mean. */
  record CenterRow() implements Step {
    @Override
    public void apply(float[] in, int width, float[] out) {
      float mean = mean(in, width);
      for (int i = 0; i < width; i++) {
        out[i] = in[i] - mean;
      }
    }

    @Override
    public float[] undo(float[] approximation, float[] input) {
      float mean = mean(input, input.length);
      float[] row = new float[input.length];
      for (int i = 0; i < row.length; i++) {
        row[i] = approximation[i] + mean;
      }
      return row;
    }

    private static float mean(float[] row, int width) {
      double sum = 0;
      for (int i = 0; i < width; i++) {
        sum += row[i];
      }
      return (float) (sum / width);
    }
  }

  /** Subtracts each column's mean. */
  record CenterColumns(float[] means) implements Step {
    @Override
    public void apply(float[] in, int width, float[] out) {
      for (int i = 0; i < width; i++) {
        out[i] = in[i] - means[i];
      }
    }

    @Override
    public float[] undo(float[] approximation, float[] input) {
      float[] row = means.clone();
      Kernels.addScaled(1, approximation, row, row.length);
      return row;
    }
  }

  /** Multiplies each column by a factor above zero. */
  record ScaleColumns(float[] factors) implements ZeroKeeping {
    @Override
    public void apply(float[] in, int width, float[] out) {
      for (int i = 0; i < width; i++) {
        out[i] = in[i] * factors[i];
      }
    }

    @Override
    public SparseVector apply(SparseVector row) {
      float[] values = row.values().clone();
      for (int i = 0; i < values.length; i++) {
        values[i] *= factors[row.indices()[i]];
      }
      return SparseVector.of(row.size(), row.indices(), values);
    }

    @Override
    public float[] undo(float[] approximation, float[] input) {
      float[] row = new float[input.length];
      IntStream.range(0, row.length).forEach(i -> row[i] = approximation[i] / factors[i]);
      return row;
    }
  }

  /** Projects onto orthonormal components, one to a row. */
  record Project(DenseMatrix components) implements Step {
    @Override
    public int outputWidth(int width) {
      return components.rows();
    }

    @Override
    public void apply(float[] in, int width, float[] out) {
      for (int c = 0; c < components.rows(); c++) {
        out[c] = Kernels.dot(in, components.row(c), width);
      }
    }

    @Override
    public float[] undo(float[] approximation, float[] input) {
      float[] row = new float[input.length];
      for (int c = 0; c < components.rows(); c++) {
        Kernels.addScaled(approximation[c], components.row(c), row, row.length);
      }
      return row;
    }
  }

  /** Scales each row to length 1. A zero row stays zero. */
  record UnitLength() implements ZeroKeeping {
    @Override
    public void apply(float[] in, int width, float[] out) {
      float energy = Kernels.dot(in, in, width);
      if (energy > 1e-30 && energy < 1e30) {
        Kernels.scale((float) (1 / Math.sqrt(energy)), in, out, width);
        return;
      }
      double length = length(in, width); // The squares have left the range of float.
      for (int i = 0; i < width; i++) {
        out[i] = length == 0 ? 0 : (float) (in[i] / length);
      }
    }

    @Override
    public SparseVector apply(SparseVector row) {
      float[] values = new float[row.nonzeros()];
      apply(row.values(), values.length, values);
      return SparseVector.of(row.size(), row.indices(), values);
    }

    @Override
    public float[] undo(float[] approximation, float[] input) {
      float[] row = new float[input.length];
      Kernels.scale((float) length(input, input.length), approximation, row, row.length);
      return row;
    }

    private static double length(float[] row, int width) {
      double energy = 0;
      for (int i = 0; i < width; i++) {
        energy += (double) row[i] * row[i];
      }
      return Math.sqrt(energy);
    }
  }
}
