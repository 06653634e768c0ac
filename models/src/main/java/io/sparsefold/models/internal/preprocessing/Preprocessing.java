package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * The steps from a raw row to a prepared row, which is what solvers and networks see. This is also
 * where a row of the wrong width, or with a value that is not finite, is refused.
 */
public record Preprocessing(int inputWidth, List<Step> steps) {
  private static final int BLOCK = 256;

  /** Copies the steps. */
  public Preprocessing {
    steps = List.copyOf(steps);
  }

  /** Leaves rows as they are. */
  public static Preprocessing none(int width) {
    return new Preprocessing(width, List.of());
  }

  /** These steps, and then one more. */
  public Preprocessing then(Step step) {
    List<Step> longer = new ArrayList<>(steps);
    longer.add(step);
    return new Preprocessing(inputWidth, longer);
  }

  /** These steps, without the scaling to length 1. */
  public Preprocessing unscaled() {
    return only(step -> !(step instanceof UnitLength));
  }

  /** Some of these steps. */
  Preprocessing only(Predicate<Step> kept) {
    return new Preprocessing(inputWidth, steps.stream().filter(kept).toList());
  }

  /**
   * A difference between prepared rows, with one value for each raw column, but in prepared units.
   */
  public float[] byColumn(float[] difference) {
    return only(step -> step instanceof Ignore || step instanceof Project).invert(difference);
  }

  /** The width of a prepared row. */
  public int outputWidth() {
    int width = inputWidth;
    for (Step step : steps) {
      width = step.outputWidth(width);
    }
    return width;
  }

  /** The places, from 0, of the raw columns that are dropped unread. */
  public List<Integer> ignored() {
    return !steps.isEmpty() && steps.get(0) instanceof Ignore ignore
        ? Arrays.stream(ignore.columns()).boxed().toList()
        : List.of();
  }

  /** Whether sparse rows stay sparse. */
  public boolean keepsSparse() {
    return steps.stream().allMatch(Step.SparsityPreserving.class::isInstance);
  }

  /** Refuses a width other than the one that the steps were fitted to. */
  public void requireWidth(int width) {
    if (width != inputWidth) {
      throw new InputException(
          "rows have %d values, but the model takes %d".formatted(width, inputWidth));
    }
  }

  /** Prepares every row. */
  public Matrix apply(Matrix raw, ExecutionContext context) {
    if (raw.rows() > 0) {
      requireWidth(raw.columns());
    }
    int width = outputWidth();
    if (raw instanceof SparseMatrix sparse && keepsSparse()) {
      SparseVector[] rows = new SparseVector[raw.rows()];
      context.forEach(rows.length, BLOCK, i -> rows[i] = apply(sparse.row(i), i));
      return SparseMatrix.of(rows, width);
    }
    Limits.requireHeap(
        4.0 * raw.rows() * width,
        "holding %d rows of %d values".formatted(raw.rows(), width),
        "use fewer rows, or leave sparse rows uncentred");
    float[][] rows = new float[raw.rows()][];
    context.forEachWith(
        rows.length,
        BLOCK,
        () -> {
          Worker worker = worker();
          return i -> {
            rows[i] = new float[width];
            worker.apply(raw, i, rows[i]);
          };
        });
    return DenseMatrix.of(rows, width);
  }

  /** Prepares a sparse row, given {@link #keepsSparse}. Its index is for messages. */
  public SparseVector apply(SparseVector raw, int index) {
    requireWidth(raw.size());
    SparseVector row = raw;
    for (Step step : steps) {
      row = ((Step.SparsityPreserving) step).apply(row);
    }
    if (!codable(row.values(), row.nonzeros())) {
      throw unusable(raw.toArray(), index);
    }
    return row;
  }

  /**
   * Gives an approximation of a prepared row back in the units of the raw row that it came from.
   */
  public float[] restore(float[] approximation, float[] raw) {
    requireWidth(raw.length);
    return undo(approximation, inputs(raw));
  }

  /** Takes an approximation back through the steps, given what each of them was given. */
  float[] undo(float[] approximation, List<float[]> inputs) {
    float[] row = approximation;
    for (int s = steps.size() - 1; s >= 0; s--) {
      row = steps.get(s).undo(row, inputs.get(s));
    }
    return row;
  }

  /** What each step is given of a raw row, and last the prepared row. */
  private List<float[]> inputs(float[] raw) {
    List<float[]> inputs = new ArrayList<>(List.of(raw));
    for (Step step : steps) {
      float[] in = inputs.get(inputs.size() - 1);
      float[] out = new float[step.outputWidth(in.length)];
      step.apply(in, in.length, out);
      inputs.add(out);
    }
    return inputs;
  }

  /** As {@link #restore}, without the raw row. It is an affine map. */
  public float[] invert(float[] approximation) {
    float[] row = approximation;
    for (int s = steps.size() - 1; s >= 0; s--) {
      int width = new Preprocessing(inputWidth, steps.subList(0, s)).outputWidth();
      row = steps.get(s).invert(row, width);
    }
    return row;
  }

  /** The prepared row that {@link #restore}, given another raw row, would turn into this one. */
  public float[] applyAs(float[] raw, float[] other) {
    List<float[]> measured = inputs(other);
    float[] row = raw.clone();
    for (int s = 0; s < steps.size(); s++) {
      float[] next = new float[measured.get(s + 1).length];
      steps.get(s).applyAs(row, measured.get(s), next);
      row = next;
    }
    return row;
  }

  /** The dense description of every step. */
  public Tensor dense(Tensor raw) {
    Tensor rows = raw;
    for (Step step : steps) {
      rows = step.dense(rows);
    }
    return rows;
  }

  /** Scratch space for one thread. */
  public Worker worker() {
    return new Worker();
  }

  /** Prepares dense rows without allocating. Not thread-safe. */
  public final class Worker {
    private final Step[] chain = steps.toArray(Step[]::new);
    private final float[][] between = new float[2][chain.length > 1 ? inputWidth : 0];
    private final float[] expanded = new float[inputWidth];

    private Worker() {}

    /** Prepares one row of a matrix. */
    public void apply(Matrix raw, int index, float[] out) {
      if (raw instanceof DenseMatrix dense) {
        apply(dense.row(index), index, out);
      } else {
        requireWidth(raw.columns());
        raw.copyRow(index, expanded);
        apply(expanded, index, out);
      }
    }

    /** Prepares a row. Its index is for messages. */
    public void apply(float[] raw, int index, float[] out) {
      requireWidth(raw.length);
      float[] in = raw;
      int width = inputWidth;
      for (int s = 0; s < chain.length; s++) {
        float[] next = s == chain.length - 1 ? out : between[s & 1];
        chain[s].apply(in, width, next);
        width = chain[s].outputWidth(width);
        in = next;
      }
      if (chain.length == 0) {
        System.arraycopy(raw, 0, out, 0, width);
      }
      if (!codable(out, width)) {
        throw unusable(raw, index);
      }
    }
  }

  /** Whether the values are finite, and small enough that sums of their squares are too. */
  private static boolean codable(float[] row, int width) {
    return Kernels.largestMagnitude(row, width) < 1e15;
  }

  private static InputException unusable(float[] raw, int index) {
    for (int column = 0; column < raw.length; column++) {
      if (!Float.isFinite(raw[column])) {
        String cure = "; `missing=skip` leaves out rows with gaps, and `missing=mask` takes them";
        return new InputException(
            "row %d, column %d is %s: every value must be a finite number%s"
                .formatted(
                    index + 1, column + 1, raw[column], Float.isNaN(raw[column]) ? cure : ""));
      }
    }
    return new InputException(
        "row %d is too large to code in 32-bit numbers: scale it down, or use `normalize=true`"
            .formatted(index + 1));
  }
}
