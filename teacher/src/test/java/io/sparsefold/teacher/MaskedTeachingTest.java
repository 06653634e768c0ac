package io.sparsefold.teacher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class MaskedTeachingTest {
  private static final float GAP = Float.NaN;

  @Test
  void plantedAtomsAreFoundThoughNoRowIsWhole() {
    DenseMatrix planted = Synthetic.unit(6, 24, 1);
    SplittableRandom random = new SplittableRandom(2);
    float[][] rows = new float[600][24];
    for (int i = 0; i < rows.length; i++) {
      double[] gains = {1 + random.nextDouble(), 0.5 * random.nextGaussian()};
      float[] other = planted.row(random.nextInt(6));
      for (int j = 0; j < 24; j++) {
        boolean gap = j == i % 24 || random.nextDouble() < 0.4;
        rows[i][j] = gap ? GAP : (float) (gains[0] * planted.row(i % 6)[j] + gains[1] * other[j]);
      }
    }
    Teacher.Builder teacher =
        Teacher.builder().missing(Missing.MASK).atoms(12).lambda(0.05).standardize(false);
    float[][] atoms = teacher.threads(1).build().teach(rows).dictionary();

    for (float[] truth : planted.array()) {
      assertThat(
              Arrays.stream(atoms)
                  .mapToDouble(atom -> Math.abs(SparseVector.of(atom).dot(truth)))
                  .max()
                  .orElseThrow())
          .isGreaterThan(0.95);
    }
    assertThat(teacher.threads(3).build().teach(rows).dictionary()).isDeepEqualTo(atoms);
  }

  @Test
  void columnsAreMeasuredOnTheValuesThatTheyHave() {
    float[][] rows = {{GAP, 10}, {1001, GAP}, {1005, 30}, {GAP, 20}};
    Model model =
        Teacher.builder()
            .missing(Missing.MASK)
            .standardize(true)
            .normalize(false)
            .lambda(0)
            .dictionary(DenseMatrix.of(new float[][] {{1, 0}, {0, 1}}))
            .build()
            .teach(rows);
    Encoder encoder = ExactEncoder.builder(model).missing(Missing.MASK).build();
    float[] row = {1007, GAP};

    assertThat(encoder.encode(row).toArray()).containsExactly(new float[] {2, 0}, within(1e-5f));
    assertThat(model.reconstruct(row, encoder.encode(row)))
        .containsExactly(new float[] {1007, 20}, within(1e-3f));
    assertThat(encoder.encode(SparseVector.of(row))).isEqualTo(encoder.encode(row));
    assertThatThrownBy(() -> encoder.encode(new float[][] {row, {Float.POSITIVE_INFINITY, 1}}))
        .hasMessageContaining("row 2, column 1");
  }

  @Test
  void rowsInMemoryAreSkipped() {
    float[][] rows = {{1, 2, GAP}, {GAP, 1, 0}, {2, 1, 0}, {3, 1, 0}};
    TeachingResult result =
        Teacher.builder()
            .missing(Missing.SKIP)
            .ignore("3")
            .build()
            .fit(Dataset.of(DenseMatrix.of(rows)), Listener.SILENT);
    assertThat(result.rows()).isEqualTo(3);
    assertThat(result.skippedRows()).isEqualTo(1);
  }
}
