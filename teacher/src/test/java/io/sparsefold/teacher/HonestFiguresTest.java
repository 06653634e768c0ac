package io.sparsefold.teacher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.teacher.internal.Heard;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the teacher says about new rows is held against rows that it was never given. */
class HonestFiguresTest {
  private static final DenseMatrix ROWS = Synthetic.unit(1300, 24, 1);

  @ParameterizedTest
  @EnumSource(Method.class)
  void heldOutFiguresAreThoseOfNewRows(Method method) {
    Teacher.Builder builder = Teacher.builder().method(method).atoms(250).threads(1);
    if (method == Method.OMP) {
      builder.nonzeros(3);
    } else {
      builder.lambda(0.25);
    }
    TeachingResult taught = builder.build().fit(Dataset.of(ROWS.slice(0, 800)), Listener.SILENT);
    double truth = explained(taught.model(), ROWS.slice(800, 1300));
    assertThat(taught.statistics().explainedVariance()).isGreaterThan(truth + 0.06);
    assertThat(taught.heldOutStatistics().orElseThrow().explainedVariance())
        .isCloseTo(truth, within(0.03));
  }

  @Test
  void warnsOfAtomsThatCopyRowsAndNotOfFewAtoms() {
    for (int atoms : new int[] {20, 280}) {
      Heard heard = new Heard();
      Teacher.builder().method(Method.LASSO).atoms(atoms).build().teach(ROWS.slice(0, 300), heard);
      assertThat(heard.warnings.stream().anyMatch(text -> text.contains("copy")))
          .isEqualTo(atoms == 280);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"OMP", "LASSO"})
  void aLargeDictionaryRecoversPlantedAtomsOnAnyThreads(Method method) {
    DenseMatrix planted = Synthetic.unit(300, 48, 2);
    Random random = new Random(3);
    float[][] mixed = new float[4500][48];
    for (float[] row : mixed) {
      for (int term = 0; term < 3; term++) {
        Kernels.addScaled(random.nextBoolean() ? 1 : -1, planted.row(random.nextInt(300)), row, 48);
      }
    }
    DenseMatrix rows = DenseMatrix.of(mixed);
    Teacher.Builder builder = Teacher.builder().method(method).atoms(1024).iterations(6);
    if (method == Method.OMP) {
      builder.nonzeros(3);
    } else {
      builder.lambda(0.2);
    }
    Model model = builder.threads(1).build().teach(rows, Listener.SILENT);
    float[][] learned = model.dictionary();
    long found =
        Arrays.stream(planted.array())
            .filter(
                atom ->
                    Arrays.stream(learned)
                        .anyMatch(other -> Math.abs(Kernels.dot(atom, other, 48)) > 0.9))
            .count();
    assertThat(found).isGreaterThan(150);
    assertThat(builder.threads(3).build().teach(rows, Listener.SILENT).dictionary())
        .isDeepEqualTo(learned);
  }

  @Test
  void takesTheColumnsOfADecoderAsAtoms() {
    DenseMatrix decoder = Synthetic.gaussian(24, 60, 4);
    Model model =
        Teacher.builder()
            .method(Method.OMP)
            .nonzeros(4)
            .dictionary(decoder)
            .build()
            .teach(ROWS, Listener.SILENT);
    assertThat(model.atoms()).isEqualTo(60);
    assertThat(model.dictionary()[41][7]).isEqualTo(decoder.row(7)[41]);
  }

  @Test
  void namesRowsThatHoldMostOfTheEnergy() {
    DenseMatrix rows = Synthetic.gaussian(200, 8, 5);
    Teacher.Builder builder = Teacher.builder().method(Method.LASSO).atoms(8);
    Kernels.scale(300, rows.row(16), rows.row(16), 8);
    Kernels.scale(100, rows.row(150), rows.row(150), 8);
    Heard scaled = new Heard();
    builder.build().teach(rows, scaled);
    assertThat(scaled.warnings).noneMatch(text -> text.contains("rows ("));
    Heard raw = new Heard();
    builder.normalize(false).build().teach(rows, raw);
    assertThat(raw.warnings).anyMatch(text -> text.startsWith("2 rows (17, 151) hold 100%"));
    rows.row(180)[3] = 1e25f;
    assertThatThrownBy(() -> builder.center(Centering.COLUMNS).pca(0.9).build().teach(rows, raw))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("rows (181, ");
  }

  private static double explained(Model model, DenseMatrix unitRows) {
    SparseMatrix codes = ExactEncoder.of(model).encode(unitRows);
    double[] errors =
        ReconstructionErrors.of(
            DenseMatrix.of(model.dictionary()), unitRows, codes, ExecutionContext.SERIAL);
    return 1 - Arrays.stream(errors).average().orElseThrow() / Moments.of(unitRows).variance();
  }
}
