package io.sparsefold.teacher.internal.preparation;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.models.internal.preprocessing.CenterColumns;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.Ignore;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Project;
import io.sparsefold.models.internal.preprocessing.ScaleColumns;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Centering;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The preprocessing that a user asked for. The steps come in the order of the fields, and one that
 * is null is left out.
 *
 * @param pca a number of components, or a share of the energy
 * @param normalize whether rows are scaled to length 1. If it is null they are, but standardised
 *     dense rows are all divided by one number instead, which makes their mean squared length 1
 */
public record PreprocessingConfig(
    @Nullable Centering center,
    @Nullable Boolean standardize,
    @Nullable Double pca,
    @Nullable Boolean normalize) {
  /** Refuses a value that is not finite, before it can spread through a mean or a component. */
  public static void check(
      Matrix raw, List<Integer> ignored, boolean masks, ExecutionContext context) {
    Preprocessing steps = ignoring(raw.columns(), ignored).then(new UnitLength());
    if (masks && Gaps.incomplete(raw, ignored).length > 0) {
      var unused = new MaskedPreprocessing(steps).apply(raw, context);
      return;
    }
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

  /** Whether a step is fitted to the columns, and so depends on all the rows. */
  public boolean fitsColumns() {
    return center == Centering.COLUMNS || standardizes() || pca != null;
  }

  private boolean standardizes() {
    return Boolean.TRUE.equals(standardize);
  }

  /** Names any {@link DominantRows}. The positions are those of the raw rows in the user's data. */
  public void checkEnergies(
      Matrix raw, List<Integer> ignored, int[] positions, ExecutionContext context) {
    if (fitsColumns() || Boolean.FALSE.equals(normalize)) {
      DominantRows.check(raw, ignored, positions, this, context);
    }
  }

  /**
   * Fits the steps to raw rows, whose ignored columns are given by their places. Dense rows may
   * have gaps, if there is no projection.
   */
  public Preprocessing fit(Matrix raw, List<Integer> ignored, long seed, ExecutionContext context) {
    Preprocessing steps = ignoring(raw.columns(), ignored);
    if (center == Centering.ROWS) {
      steps = steps.then(new CenterRow());
    }
    if (fitsColumns()) {
      Matrix rows = raw;
      if (!steps.steps().isEmpty()) {
        boolean whole = Gaps.incomplete(raw, ignored).length == 0;
        rows =
            whole ? steps.apply(raw, context) : new MaskedPreprocessing(steps).apply(raw, context);
      }
      steps = fitColumns(steps, rows, seed, context);
    }
    boolean unit = normalize != null ? normalize : !scalesAlike(raw);
    return unit ? steps.then(new UnitLength()) : steps;
  }

  private boolean scalesAlike(Matrix rows) {
    return standardizes() && normalize == null && rows instanceof DenseMatrix;
  }

  private Preprocessing fitColumns(
      Preprocessing before, Matrix rows, long seed, ExecutionContext context) {
    boolean sparse = rows instanceof SparseMatrix;
    boolean centers = center == Centering.COLUMNS || (standardizes() && !sparse);
    if (standardizes() && !centers) {
      context.notice("scaling the columns without centring them, to keep the rows sparse");
    }
    Moments moments = Moments.of(rows);
    Preprocessing steps = before;
    Preprocessing forPca = Preprocessing.none(rows.columns());
    if (centers) {
      Step centering = new CenterColumns(moments.center());
      steps = steps.then(centering);
      forPca = sparse ? forPca : forPca.then(centering);
    }
    if (standardizes()) {
      Step scaling = new ScaleColumns(inverseDeviations(moments, scalesAlike(rows)));
      steps = steps.then(scaling);
      forPca = forPca.then(scaling);
    }
    if (pca == null) {
      return steps;
    }
    Matrix scaled = forPca.steps().isEmpty() ? rows : forPca.apply(rows, context);
    DenseMatrix components = new PrincipalComponents(scaled, centers, seed, context).leading(pca);
    if (pca < 1) {
      context.notice("keeping " + components.rows() + " principal components");
    }
    return steps.then(new Project(components));
  }

  private static float[] inverseDeviations(Moments moments, boolean toLengthOne) {
    double[] variances = moments.variances();
    double varying =
        toLengthOne
            ? Math.max(1, Arrays.stream(variances).filter(variance -> variance > 0).count())
            : 1;
    float[] factors = new float[variances.length];
    for (int j = 0; j < factors.length; j++) {
      float factor = (float) (1 / Math.sqrt(varying * variances[j]));
      factors[j] = Float.isFinite(factor) ? factor : 1;
    }
    return factors;
  }

  /** Dense rows without their ignored columns. They may have gaps. */
  public static DenseMatrix features(DenseMatrix raw, List<Integer> ignored) {
    return ignored.isEmpty()
        ? raw
        : new MaskedPreprocessing(ignoring(raw.columns(), ignored))
            .apply(raw, ExecutionContext.SERIAL);
  }

  /** The step that drops the ignored columns, if there are any. */
  public static Preprocessing ignoring(int width, List<Integer> ignored) {
    if (ignored.size() == width) {
      throw new InputException("`ignore` leaves none of the " + width + " columns");
    }
    Preprocessing none = Preprocessing.none(width);
    int[] columns = ignored.stream().mapToInt(place -> place).toArray();
    return columns.length == 0 ? none : none.then(new Ignore(columns));
  }
}
