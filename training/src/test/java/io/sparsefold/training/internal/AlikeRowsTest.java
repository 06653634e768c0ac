package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.encoder.internal.InputPreconditioner;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Raw measurements: rows that differ little beside what they share. */
class AlikeRowsTest implements Listener {
  private final List<String> warnings = new ArrayList<>();

  @Override
  public void warning(String message) {
    warnings.add(message);
  }

  @Test
  void preconditioningLeavesTheSharedDirectionSevenTenthsOfTheEnergy() {
    DenseMatrix atoms = DenseMatrix.of(new float[][] {{3, 0.1f}, {3, -0.1f}});
    float[] first = InputPreconditioner.of(Dictionary.of(atoms)).apply(atoms).row(0);
    assertThat(first[0] * first[0]).isCloseTo(0.7f * 9.01f, within(1e-2f));
    assertThat(first[1] * first[1]).isCloseTo(0.3f * 9.01f, within(1e-2f));
    assertThat(InputPreconditioner.of(Dictionary.of(Synthetic.gaussian(20, 8, 1)))).isNull();
  }

  /** At the greater width, the network trains on inner products with the atoms. */
  @ParameterizedTest
  @ValueSource(ints = {6, 200})
  void foldLearnsTheirCodes(int width) {
    DenseMatrix rows = offset(width);
    Model teacher = teach(rows.slice(0, 400));
    Model trained = Trainer.builder().epochs(8).build().train(teacher, rows.slice(0, 400), this);

    SparseMatrix truth = ExactEncoder.of(teacher).encode(rows.slice(400, 500));
    SparseMatrix codes = trained.encoder().encode(rows.slice(400, 500));
    double energy =
        IntStream.range(0, 100).mapToDouble(i -> truth.row(i).dot(truth.row(i))).sum() / 100;
    assertThat(Small.error(codes, truth)).isLessThan(0.1 * energy);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aPoorEncoderDrawsAWarningWithItsCure() {
    DenseMatrix rows = offset(6);
    Trainer.builder().epochs(1).learningRate(1e-9).build().train(teach(rows), rows, this);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("held-out", "much alike", "`standardize`");
  }

  private static Model teach(DenseMatrix rows) {
    return Teacher.builder()
        .method(Method.LASSO)
        .standardize(false)
        .lambda(0.1)
        .atoms(40)
        .build()
        .teach(rows, Listener.SILENT);
  }

  private static DenseMatrix offset(int width) {
    float[][] rows = Synthetic.clustered(500, width, 12, 0.5, 1).array();
    for (float[] row : rows) {
      IntStream.range(0, width).forEach(j -> row[j] += 20);
    }
    return DenseMatrix.of(rows);
  }
}
