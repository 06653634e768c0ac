package io.sparsefold.models.internal.preprocessing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.List;
import org.junit.jupiter.api.Test;

class PreprocessingTest {
  private static final Preprocessing UNIT = Preprocessing.none(2).then(new UnitLength());

  @Test
  void stepsGiveTheHandComputedRowAndUndoIt() {
    Preprocessing steps =
        new Preprocessing(
            3,
            List.of(
                new Ignore(new int[] {1}),
                new CenterRow(),
                new CenterColumns(new float[] {-5, 0}),
                new ScaleColumns(new float[] {1, 2}),
                new Project(DenseMatrix.of(new float[][] {{0, 1}, {-1, 0}})),
                new UnitLength()));
    float[] raw = {8, 99, 12};
    float[] prepared = prepare(steps, raw);
    assertThat(prepared).containsExactly(new float[] {0.8f, -0.6f}, within(1e-6f));
    assertThat(steps.restore(prepared, raw)).containsExactly(raw, within(1e-5f));
  }

  @Test
  void unitLengthHoldsAtTheEndsOfFloat() {
    assertThat(prepare(UNIT, 3e30f, 4e30f))
        .containsExactly(new float[] {0.6f, 0.8f}, within(1e-6f));
    assertThat(prepare(UNIT, 3e-30f, 4e-30f))
        .containsExactly(new float[] {0.6f, 0.8f}, within(1e-6f));
    assertThat(prepare(UNIT, 0, 0)).containsExactly(0, 0);
    assertThatThrownBy(() -> prepare(UNIT, 1, Float.POSITIVE_INFINITY))
        .hasMessageContaining("column 2 is Infinity");
    assertThatThrownBy(() -> prepare(Preprocessing.none(1), 3e30f))
        .hasMessageContaining("too large");
  }

  @Test
  void sparseRowsStaySparse() {
    Preprocessing steps =
        new Preprocessing(
            5, List.of(new Ignore(new int[] {0, 2}), new ScaleColumns(new float[] {3, 7, 2})));
    Matrix prepared =
        steps.apply(
            DenseMatrix.of(new float[][] {{9, 1, 9, 0, 2}}).toSparse(), ExecutionContext.SERIAL);
    assertThat(prepared).isInstanceOf(SparseMatrix.class);
    assertThat(prepared.toDense().row(0)).containsExactly(3, 0, 4);
  }

  private static float[] prepare(Preprocessing steps, float... raw) {
    return steps
        .apply(DenseMatrix.of(new float[][] {raw}), ExecutionContext.SERIAL)
        .toDense()
        .row(0);
  }
}
