package io.sparsefold.core.internal.preprocessing;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.preprocessing.StepKind.Parameters;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One fitted change to a row. Arrays may be longer than the row in them, and never overlap.
 *
 * <p>A new step is a record here and a constant of {@link StepKind}. The model file and the exports
 * ask the step for all else.
 */
public sealed interface Step {
  /** Which step this is. */
  StepKind kind();

  /** What {@link StepKind#create} needs to make this step again. */
  default Parameters parameters() {
    return Parameters.of();
  }

  /** Whether the parameters suit rows of the given width. */
  default boolean fits(int width) {
    return true;
  }

  /** The width of the result, for an input of the given width. */
  default int outputWidth(int width) {
    return width;
  }

  /** Applies the step to a row of the given width. */
  void apply(float[] in, int width, float[] out);

  /** As {@link #apply}, but with any offset or length measured on another row. */
  default void applyAs(float[] in, float[] other, float[] out) {
    apply(in, in.length, out);
  }

  /**
   * Turns an approximation of this step's output into one of its input, taking what the step
   * discarded (an offset, a length, a column) from the input itself.
   */
  float[] undo(float[] approximation, float[] input);

  /** As {@link #undo}, without the input: an offset or a column is then 0, and a length is 1. */
  default float[] invert(float[] approximation, int inputWidth) {
    return undo(approximation, new float[inputWidth]);
  }

  /** What {@link #invert} cannot restore, if anything, and what it gives in its place. */
  default Optional<String> discards() {
    return Optional.empty();
  }

  /** The gradient with respect to a row, given the row, its result and the result's gradient. */
  float[] backward(float[] in, float[] out, float[] gradient);

  /** Adds the step to a computation graph, and returns its result. */
  String export(TensorOps ops, String rows, int width);

  /** A step that keeps zeros zero, and so can keep a sparse row sparse. */
  sealed interface SparsityPreserving extends Step {
    /** Applies the step to a sparse row. */
    SparseVector apply(SparseVector row);
  }

  /** Drops the given columns, which rise and count from 0. */
  record Ignore(int[] columns) implements SparsityPreserving {
    @Override
    public StepKind kind() {
      return StepKind.IGNORE;
    }

    @Override
    public Optional<String> discards() {
      return Optional.of("the ignored columns, which are 0");
    }

    @Override
    public Parameters parameters() {
      return Parameters.ofColumns(columns);
    }

    @Override
    public boolean fits(int width) {
      IntStream valid = Arrays.stream(columns).filter(c -> c >= 0 && c < width);
      return Arrays.equals(valid.distinct().sorted().toArray(), columns);
    }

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

    @Override
    public float[] backward(float[] in, float[] out, float[] gradient) {
      return undo(gradient, new float[in.length]); // The inverse is the transpose.
    }

    @Override
    public String export(TensorOps ops, String rows, int width) {
      IntStream kept = IntStream.range(0, width).filter(c -> Arrays.binarySearch(columns, c) < 0);
      return ops.gather(rows, kept.toArray());
    }
  }

  /** Subtracts each row's own mean. */
  record CenterRow() implements Step {
    @Override
    public StepKind kind() {
      return StepKind.CENTER_ROW;
    }

    @Override
    public Optional<String> discards() {
      return Optional.of("a row's own mean, which is taken as 0");
    }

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

    @Override
    public float[] backward(float[] in, float[] out, float[] gradient) {
      float[] result = new float[in.length];
      apply(gradient, in.length, result); // The map is symmetric.
      return result;
    }

    @Override
    public String export(TensorOps ops, String rows, int width) {
      return ops.elementwise("Sub", rows, ops.reduce("ReduceMean", rows));
    }

    @Override
    public void applyAs(float[] in, float[] other, float[] out) {
      float mean = mean(other, other.length);
      for (int i = 0; i < in.length; i++) {
        out[i] = in[i] - mean;
      }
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
    public StepKind kind() {
      return StepKind.CENTER_COLUMNS;
    }

    @Override
    public Parameters parameters() {
      return Parameters.of(means);
    }

    @Override
    public boolean fits(int width) {
      return means.length == width;
    }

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

    @Override
    public float[] backward(float[] in, float[] out, float[] gradient) {
      return gradient;
    }

    @Override
    public String export(TensorOps ops, String rows, int width) {
      return ops.elementwise("Sub", rows, ops.constant(means));
    }
  }

  /** Multiplies each column by a factor above zero. */
  record ScaleColumns(float[] factors) implements SparsityPreserving {
    @Override
    public StepKind kind() {
      return StepKind.SCALE_COLUMNS;
    }

    @Override
    public Parameters parameters() {
      return Parameters.of(factors);
    }

    @Override
    public boolean fits(int width) {
      return factors.length == width;
    }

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

    @Override
    public float[] backward(float[] in, float[] out, float[] gradient) {
      float[] result = new float[in.length];
      apply(gradient, in.length, result); // The map is symmetric.
      return result;
    }

    @Override
    public String export(TensorOps ops, String rows, int width) {
      return ops.elementwise("Mul", rows, ops.constant(factors));
    }
  }

  /** Projects onto orthonormal components, one to a row. */
  record Project(DenseMatrix components) implements Step {
    @Override
    public StepKind kind() {
      return StepKind.PROJECT;
    }

    @Override
    public Parameters parameters() {
      return Parameters.of(components.array());
    }

    @Override
    public boolean fits(int width) {
      return components.columns() == width && components.rows() <= width;
    }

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

    @Override
    public float[] backward(float[] in, float[] out, float[] gradient) {
      return undo(gradient, new float[in.length]); // The inverse is the transpose.
    }

    @Override
    public String export(TensorOps ops, String rows, int width) {
      return ops.project(rows, components.array());
    }
  }

  /** Scales each row to length 1. A zero row stays zero. */
  record UnitLength() implements SparsityPreserving {
    @Override
    public StepKind kind() {
      return StepKind.UNIT_LENGTH;
    }

    @Override
    public float[] invert(float[] approximation, int inputWidth) {
      return approximation;
    }

    @Override
    public Optional<String> discards() {
      return Optional.of("a row's length, which is taken as 1");
    }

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

    @Override
    public float[] backward(float[] in, float[] out, float[] gradient) {
      float[] result = new float[in.length];
      float length = Kernels.dot(in, out, in.length);
      if (length > 0) {
        Kernels.scale(1 / length, gradient, result, in.length);
        Kernels.addScaled(-Kernels.dot(result, out, in.length), out, result, in.length);
      }
      return result;
    }

    @Override
    public String export(TensorOps ops, String rows, int width) {
      String length = ops.reduce("ReduceL2", rows);
      String least = ops.constant(new float[] {Float.MIN_NORMAL});
      return ops.elementwise("Div", rows, ops.elementwise("Max", length, least));
    }

    @Override
    public void applyAs(float[] in, float[] other, float[] out) {
      double length = length(other, other.length);
      for (int i = 0; i < in.length; i++) {
        out[i] = length == 0 ? 0 : (float) (in[i] / length);
      }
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
