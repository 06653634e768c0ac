package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;

/**
 * One fitted change to a row. Arrays may be longer than the row in them, and never overlap.
 *
 * <p>A new step is a record in this package and a constant of {@link StepKind}. The model file and
 * the exports ask the step for all else.
 */
public sealed interface Step permits Step.SparsityPreserving, CenterRow, CenterColumns, Project {
  /** Which step this is. */
  default StepKind kind() {
    return Arrays.stream(StepKind.values())
        .filter(kind -> kind.type.isInstance(this))
        .findFirst()
        .orElseThrow();
  }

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

  /** The dense description of the step, from which its export and its gradient are made. */
  Tensor dense(Tensor rows);

  /** A step that keeps zeros zero, and so can keep a sparse row sparse. */
  sealed interface SparsityPreserving extends Step permits Ignore, ScaleColumns, UnitLength {
    /** Applies the step to a sparse row. */
    SparseVector apply(SparseVector row);
  }
}
