package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Preprocessing for rows with gaps, which stay NaN. A row's mean and length are estimated from the
 * values that it has. A projection would mix the gaps into every component, so the rows skip it and
 * the atoms are taken back through it instead.
 */
public final class MaskedPreprocessing {
  private static final int BLOCK = 256;

  private final Preprocessing whole;
  private final Preprocessing unprojected;
  private final float @Nullable [] offset;

  /** The masked form of some steps. */
  public MaskedPreprocessing(Preprocessing steps) {
    whole = steps;
    unprojected = steps.only(step -> !(step instanceof Project));
    float[] direction = null;
    for (Step step : unprojected.steps()) {
      if (step instanceof CenterRow) {
        direction = constant(unprojected.outputWidth(), 1);
      } else if (direction != null && step instanceof ScaleColumns scaling) {
        direction = scaling.factors();
      }
    }
    offset = direction;
  }

  /**
   * If rows are centred, the direction in which an error in a row's estimated mean moves the
   * prepared row. A code is free to miss its row by any multiple of it.
   */
  public float @Nullable [] offset() {
    return offset;
  }

  /** A dictionary's atoms, in the columns of the rows that {@link #apply} gives. */
  public DenseMatrix atoms(DenseMatrix dictionary) {
    return RowOps.map(dictionary, this::unproject);
  }

  /** Prepares every row. */
  public DenseMatrix apply(Matrix raw, ExecutionContext context) {
    int width = unprojected.outputWidth();
    Limits.requireHeap(
        4.0 * raw.rows() * width,
        "holding %d rows of %d values with their gaps".formatted(raw.rows(), width),
        "use fewer rows, or `missing=skip`");
    float[][] rows = new float[raw.rows()][];
    context.forEach(rows.length, BLOCK, i -> rows[i] = apply(raw, i));
    return DenseMatrix.of(rows, width);
  }

  /** Prepares one row of a matrix. */
  public float[] apply(Matrix raw, int index) {
    whole.requireWidth(raw.columns());
    float[] row = RowOps.dense(raw, index);
    for (int column = 0; column < row.length; column++) {
      if (Float.isInfinite(row[column]) && !whole.ignored().contains(column)) {
        throw new InputException(
            "row %d, column %d is %s: every value must be a finite number, or NaN for a gap"
                .formatted(index + 1, column + 1, row[column]));
      }
    }
    float[] prepared = forward(row, new ArrayList<>());
    // Refuses values that are too large.
    float[] observed = Gaps.filled(prepared, new float[prepared.length]);
    Preprocessing.none(observed.length).worker().apply(observed, index, new float[observed.length]);
    return prepared;
  }

  /** As {@link Preprocessing#restore}, for a raw row with gaps. The result has none. */
  public float[] restore(float[] approximation, float[] raw) {
    whole.requireWidth(raw.length);
    List<float[]> inputs = new ArrayList<>();
    float[] row = unproject(approximation).clone();
    addOffset(row, forward(raw, inputs), offset);
    return unprojected.undo(row, inputs);
  }

  /**
   * The squared error of an approximation of a prepared row, estimated from the columns that the
   * row has; NaN if it has none.
   */
  public double squaredError(float[] approximation, Matrix raw, int index) {
    float[] row = apply(raw, index);
    float[] fitted = unproject(approximation).clone();
    addOffset(fitted, row, offset);
    return Kernels.squaredDistance(Gaps.filled(row, fitted), fitted, row.length)
        * (double) row.length
        / Gaps.observed(row);
  }

  /** Adds to an approximation the multiple of an offset, if any, that best fits a row with gaps. */
  public static void addOffset(float[] approximation, float[] row, float @Nullable [] offset) {
    if (offset == null) {
      return;
    }
    double along = 0;
    double energy = 0;
    for (int j = 0; j < row.length; j++) {
      if (!Float.isNaN(row[j])) {
        along += ((double) row[j] - approximation[j]) * offset[j];
        energy += (double) offset[j] * offset[j];
      }
    }
    Kernels.addScaled(energy > 0 ? (float) (along / energy) : 0, offset, approximation, row.length);
  }

  /** Applies the steps, and lists what each was given. */
  private float[] forward(float[] raw, List<float[]> inputs) {
    float[] row = raw;
    for (Step step : unprojected.steps()) {
      float[] in = standIn(step, row);
      float[] out = new float[step.outputWidth(in.length)];
      step.apply(in, in.length, out);
      for (int j = 0; out.length == row.length && j < out.length; j++) {
        out[j] = Float.isNaN(row[j]) ? Float.NaN : out[j];
      }
      inputs.add(in);
      row = out;
    }
    return row;
  }

  /** For a step that measures a row, a whole row with the observed values' mean or mean square. */
  private static float[] standIn(Step step, float[] row) {
    if (!(step instanceof CenterRow || step instanceof UnitLength)) {
      return row;
    }
    double sum = 0;
    for (double value : row) {
      sum += Double.isNaN(value) ? 0 : step instanceof CenterRow ? value : value * value;
    }
    double mean = sum / Math.max(1, Gaps.observed(row));
    return Gaps.filled(
        row, constant(row.length, step instanceof CenterRow ? mean : Math.sqrt(mean)));
  }

  private float[] unproject(float[] vector) {
    for (Step step : whole.steps()) {
      if (step instanceof Project project) {
        return project.undo(vector, new float[project.components().columns()]);
      }
    }
    return vector;
  }

  private static float[] constant(int width, double value) {
    float[] row = new float[width];
    Arrays.fill(row, (float) value);
    return row;
  }
}
