package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.RowScale;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Measures what a model's preprocessing takes from each row, and gives it back to a code. Only the
 * ignored columns are dropped before a row is centred, and scaling to length 1 comes last.
 */
public final class RowScales {
  private final Model model;
  private final boolean unit;
  private final boolean centred;
  private final Preprocessing unscaled;
  private final int[] kept;

  /** For a model's rows. */
  public RowScales(Model model) {
    this.model = model;
    List<Step> steps = model.preprocessing().steps();
    unit = steps.contains(new UnitLength());
    centred = steps.contains(new CenterRow());
    unscaled = model.preprocessing().unscaled();
    Set<Integer> ignored = Set.copyOf(model.ignoredColumns());
    kept = IntStream.range(0, model.inputWidth()).filter(j -> !ignored.contains(j)).toArray();
  }

  /** Those of {@link RowScale#NAMES} that the model takes away. */
  public List<String> names() {
    return RowScale.NAMES.stream()
        .filter(name -> name.equals(RowScale.LENGTH) ? unit : centred)
        .toList();
  }

  /** For each raw row, the figures of {@link #names}, as the cells of a batch of codes. */
  public List<List<String>> measure(Matrix raw, SparseMatrix codes) {
    List<List<String>> cells = new ArrayList<>();
    Preprocessing.Worker worker = unscaled.worker();
    float[] row = new float[raw.columns()];
    float[] prepared = new float[unscaled.outputWidth()];
    for (int i = 0; (unit || centred) && i < raw.rows(); i++) {
      boolean whole = !Gaps.in(raw, i, model.ignoredColumns());
      float length = 1;
      if (unit && !whole) {
        length = length(new MaskedPreprocessing(unscaled).apply(raw, i));
      } else if (unit && raw instanceof SparseMatrix sparse && unscaled.keepsSparse()) {
        length = length(unscaled.apply(sparse.row(i), i).values());
      } else if (unit && unscaled.steps().isEmpty()) {
        length = length(raw.toDense().row(i));
      } else if (unit) {
        worker.apply(raw, i, prepared);
        length = length(prepared);
      }
      List<String> figures = new ArrayList<>(unit ? List.of(Float.toString(length)) : List.of());
      if (centred) {
        raw.copyRow(i, row);
        // The mean of a row with gaps is fitted together with its code.
        double mean =
            whole
                ? mean(row)
                : mean(model.reconstruct(row, codes.row(i)))
                    - mean(decode(codes.row(i), length, 0));
        figures.add(Float.toString((float) mean));
      }
      cells.add(figures);
    }
    return cells;
  }

  /** The row that a code stands for. The ignored columns, of which nothing is known, are NaN. */
  public float[] decode(SparseVector code, float length, float mean) {
    float[] weights = new float[code.nonzeros()];
    Kernels.scale(length, code.values(), weights, weights.length);
    float[] decoded = model.decode(SparseVector.of(code.size(), code.indices(), weights));
    float[] row = new float[decoded.length];
    Arrays.fill(row, Float.NaN);
    for (int j : kept) {
      row[j] = decoded[j] + mean;
    }
    return row;
  }

  private double mean(float[] row) {
    return IntStream.of(kept).mapToDouble(j -> row[j]).average().orElse(0);
  }

  /** Gaps count as values of the others' mean square. */
  private static float length(float[] row) {
    double squares = Kernels.dot(row, row, row.length);
    if (squares > 1e-30 && squares < 1e30) {
      return (float) Math.sqrt(squares);
    }
    squares = RowOps.energy(Gaps.filled(row, new float[row.length]), row.length);
    return (float) Math.sqrt(squares * row.length / Math.max(1, Gaps.observed(row)));
  }
}
