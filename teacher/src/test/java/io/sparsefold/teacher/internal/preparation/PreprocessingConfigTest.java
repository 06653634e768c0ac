package io.sparsefold.teacher.internal.preparation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.Centering;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.SingularOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PreprocessingConfigTest {
  @Test
  void standardisingLeavesAConstantColumnAtZero() {
    DenseMatrix raw = DenseMatrix.of(new float[][] {{1e7f, 5, 0, 9}, {1e7f + 2, 5, 10, 9}});
    PreprocessingConfig steps = new PreprocessingConfig(Centering.NONE, true, null, false);
    Preprocessing fitted = steps.fit(raw, List.of(3), 1, ExecutionContext.SERIAL);
    assertThat(fitted.apply(raw, ExecutionContext.SERIAL).toDense().array())
        .isDeepEqualTo(new float[][] {{-1, 0, -1}, {1, 0, 1}});
  }

  @ParameterizedTest
  @CsvSource({"30,false", "30,true", "1500,false", "1500,true"})
  void componentsHoldTheSquaredSingularValues(int width, boolean centered) {
    DenseMatrix raw = sparseTopics(60, width);
    double[] singular = singularValues(raw, centered);
    double[] energies = Moments.of(apply(pca(4, centered), raw.toSparse())).energies();
    for (int c = 0; c < 4; c++) {
      assertThat(60 * energies[c] / (singular[c] * singular[c])).isCloseTo(1, within(1e-3));
    }
  }

  @ParameterizedTest
  @CsvSource({"30", "1500"})
  void aFractionKeepsTheFewestComponentsThatHoldIt(int width) {
    DenseMatrix raw = sparseTopics(60, width);
    double[] singular = singularValues(raw, true);
    int needed = 0;
    for (double left = 0.9 * 60 * Moments.of(raw).variance(); left > 0; needed++) {
      left -= singular[needed] * singular[needed];
    }
    assertThat(apply(pca(0.9, true), raw).columns()).isEqualTo(needed);
  }

  @Test
  void moreComponentsThanTheRankStayFinite() {
    DenseMatrix raw = Synthetic.gaussian(2, 1500, 1).select(new int[] {0, 1, 0, 1, 0, 1});
    assertThat(Moments.of(apply(pca(5, false), raw)).energy() / Moments.of(raw).energy())
        .isCloseTo(1, within(1e-4));
  }

  private static PreprocessingConfig pca(double kept, boolean centered) {
    return new PreprocessingConfig(
        centered ? Centering.COLUMNS : Centering.NONE, false, kept, false);
  }

  private static DenseMatrix apply(PreprocessingConfig preparation, Matrix raw) {
    return preparation
        .fit(raw, List.of(), 1, ExecutionContext.SERIAL)
        .apply(raw, ExecutionContext.SERIAL)
        .toDense();
  }

  /** Counts, where each row draws on one of five topics. */
  private static DenseMatrix sparseTopics(int rows, int width) {
    Random random = new Random(1);
    float[][] counts = new float[rows][width];
    for (int i = 0; i < rows; i++) {
      for (int word = 0; word < 12; word++) {
        counts[i][word < 8 ? i % 5 * 4 + random.nextInt(4) : random.nextInt(width)] += 1 + i % 5;
      }
    }
    return DenseMatrix.of(counts);
  }

  private static double[] singularValues(DenseMatrix raw, boolean centered) {
    DMatrixRMaj matrix = new DMatrixRMaj(raw.columns(), raw.rows());
    for (int j = 0; j < raw.columns(); j++) {
      double mean = 0;
      for (int i = 0; centered && i < raw.rows(); i++) {
        mean += (double) raw.row(i)[j] / raw.rows();
      }
      for (int i = 0; i < raw.rows(); i++) {
        matrix.set(j, i, raw.row(i)[j] - mean);
      }
    }
    return SingularOps_DDRM.singularValues(matrix);
  }
}
