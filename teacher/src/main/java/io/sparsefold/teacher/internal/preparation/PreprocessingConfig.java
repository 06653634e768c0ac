package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ColumnNumbers;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The preprocessing that a user asked for. The steps come in the order of the fields.
 *
 * @param names the names of the columns, or none
 * @param ignored names, numbers from 1, or ranges of numbers
 * @param pca a number of components, a share of the energy, or 0 for no projection
 */
public record PreprocessingConfig(
    List<String> names,
    List<String> ignored,
    boolean centerRows,
    boolean centerColumns,
    boolean standardize,
    double pca,
    boolean unit) {

  /** Up to this width, a row's length is a large part of what it says. */
  private static final int FEW = 3;

  /** Refuses a value that is not finite, before it can spread through a mean or a component. */
  public void check(Matrix raw, ExecutionContext context) {
    Preprocessing steps = ignoring(raw.columns()).then(new Step.UnitLength());
    Preprocessing.Worker worker = steps.worker();
    float[] out = new float[steps.outputWidth()];
    for (int i = 0; i < raw.rows(); i++) {
      if (raw instanceof SparseMatrix sparse) {
        steps.apply(sparse.row(i), i);
      } else {
        worker.apply(raw, i, out);
      }
    }
    context.stopIfCancelled();
  }

  /** Fits the steps to raw rows. */
  public Preprocessing fit(Matrix raw, long seed, ExecutionContext context) {
    Preprocessing steps = ignoring(raw.columns());
    if (centerRows) {
      steps = steps.then(new Step.CenterRow());
    }
    if (centerColumns || standardize || pca > 0) {
      steps =
          fitColumns(
              steps, steps.steps().isEmpty() ? raw : steps.apply(raw, context), seed, context);
    }
    if (unit && steps.outputWidth() <= FEW) {
      context
          .listener()
          .notice(
              "rows are scaled to length 1, which leaves little of so few columns; `normalize=false` keeps their lengths");
    }
    return unit ? steps.then(new Step.UnitLength()) : steps;
  }

  private Preprocessing fitColumns(
      Preprocessing before, Matrix rows, long seed, ExecutionContext context) {
    boolean sparse = rows instanceof SparseMatrix;
    boolean centers = centerColumns || (standardize && !sparse);
    if (standardize && !centers) {
      context
          .listener()
          .notice("scaling the columns without centring them, to keep the rows sparse");
    }
    Moments moments = Moments.of(rows);
    Preprocessing steps = before;
    Preprocessing forPca = Preprocessing.none(rows.columns());
    if (centers) {
      Step centering = new Step.CenterColumns(moments.center());
      steps = steps.then(centering);
      forPca = sparse ? forPca : forPca.then(centering);
    }
    if (standardize) {
      Step scaling = new Step.ScaleColumns(inverseDeviations(moments));
      steps = steps.then(scaling);
      forPca = forPca.then(scaling);
    }
    if (pca == 0) {
      return steps;
    }
    Matrix scaled = forPca.steps().isEmpty() ? rows : forPca.apply(rows, context);
    DenseMatrix components = new PrincipalComponents(scaled, centers, seed, context).leading(pca);
    if (pca < 1) {
      context.listener().notice("keeping " + components.rows() + " principal components");
    }
    return steps.then(new Step.Project(components));
  }

  private static float[] inverseDeviations(Moments moments) {
    float[] factors = new float[moments.variances().length];
    for (int j = 0; j < factors.length; j++) {
      float factor = (float) (1 / Math.sqrt(moments.variances()[j]));
      factors[j] = Float.isFinite(factor) ? factor : 1;
    }
    return factors;
  }

  private Preprocessing ignoring(int width) {
    if (!names.isEmpty()) {
      Require.that(names.size() == width, "the number of column names", "" + width, names.size());
    }
    int[] columns =
        ignored.stream().flatMapToInt(word -> columns(word, width)).distinct().sorted().toArray();
    if (columns.length == width) {
      throw new InputException("`ignore` leaves none of the " + width + " columns");
    }
    Preprocessing none = Preprocessing.none(width);
    return columns.length == 0 ? none : none.then(new Step.Ignore(columns));
  }

  private IntStream columns(String word, int width) {
    if (names.contains(word)) {
      return IntStream.range(0, width).filter(j -> names.get(j).equals(word));
    }
    String known = String.join(", ", names.subList(0, Math.min(24, names.size())));
    return ColumnNumbers.parse("ignore", word, width, known + (names.size() > 24 ? ", ..." : ""));
  }
}
