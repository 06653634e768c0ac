package io.sparsefold.teacher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.teacher.internal.Heard;
import io.sparsefold.testkit.Synthetic;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ordinary jobs with no settings. */
class DefaultsTest {
  private static final List<String> SENSORS =
      List.of("pressure", "temp", "flow", "rpm", "volts", "amps", "torque", "level");
  private static final double[] MEANS = {1005, 21, 0.3, 3000, 230, 4, 55, 0.02};
  private static final double[] SCALES = {3, 2, 0.05, 200, 1, 0.5, 10, 0.004};
  private static final DenseMatrix MIXING = Synthetic.unit(8, 2, 0);

  /** Eight readings in unlike units, which follow two hidden causes. */
  private static DenseMatrix sensors(int rows, long seed) {
    DenseMatrix causes = Synthetic.gaussian(rows, 2, seed);
    DenseMatrix noise = Synthetic.gaussian(rows, 8, seed + 1000);
    return matrix(
        rows,
        8,
        (i, j) ->
            MEANS[j]
                + SCALES[j]
                    * (SparseVector.of(MIXING.row(j)).dot(causes.row(i)) + 0.15 * noise.row(i)[j]));
  }

  private static DenseMatrix matrix(
      int rows, int columns, ToDoubleBiFunction<Integer, Integer> value) {
    float[][] values = new float[rows][columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        values[i][j] = (float) value.applyAsDouble(i, j);
      }
    }
    return DenseMatrix.of(values);
  }

  private static Model teach(DenseMatrix rows) {
    return Teacher.builder().columnNames(SENSORS).build().teach(Dataset.of(rows));
  }

  private static List<RowScore> scores(Model model, DenseMatrix rows) {
    SparseMatrix codes = ExactEncoder.of(model).encode(rows);
    return IntStream.range(0, rows.rows())
        .mapToObj(i -> model.score(rows.row(i), codes.row(i)))
        .toList();
  }

  private static List<String> steps(DenseMatrix rows) {
    return Teacher.builder()
        .method(Method.LASSO)
        .atoms(4)
        .iterations(1)
        .build()
        .teach(Dataset.of(rows))
        .preprocessingSteps();
  }

  @Test
  void tablesAreStandardisedAndKeepTheirLengths() {
    Random random = new Random(1);
    double[] sizes = {3, 20, 2, 1, 100, 500, 5, 2, 3000};
    assertThat(
            List.of(
                sensors(20, 1),
                matrix(
                    200,
                    9,
                    (i, j) ->
                        random.nextInt(3) == 0
                            ? Math.rint(sizes[j] * (0.5 + random.nextDouble()))
                            : 0),
                matrix(200, 100, (i, j) -> (10 + random.nextGaussian()) * (1 + j * 7 % 30))))
        .allSatisfy(
            rows -> assertThat(steps(rows)).containsExactly("center-columns", "scale-columns"));
  }

  @Test
  void embeddingsCountsAndSpectraOnlyGetLengthOne() {
    Random random = new Random(2);
    DenseMatrix heights = Synthetic.gaussian(200, 3, 3);
    assertThat(
            List.of(
                matrix(200, 96, (i, j) -> random.nextGaussian() * (j == 5 ? 300 : 1)),
                matrix(
                    200, 120, (i, j) -> Math.floor(-Math.log(random.nextDouble()) * 30 / (j + 1))),
                matrix(
                    200,
                    120,
                    (i, j) ->
                        Math.abs(heights.row(i)[j / 40]) * Math.exp(-Math.pow(j % 40 - 20, 2) / 8)
                            + 0.003 * random.nextGaussian())))
        .allSatisfy(rows -> assertThat(steps(rows)).containsExactly("unit-length"));
  }

  @Test
  void columnsThatNumberIdentifyOrDateTheRowsAreLeftOutUnlessNamed() {
    DenseMatrix readings = sensors(60, 4);
    Dataset table =
        Dataset.of(
            matrix(
                60,
                6,
                (i, j) ->
                    switch (j) {
                      case 0 -> i + 1;
                      case 1 -> 4000 + i * 37 % 101;
                      case 2 -> 1.7e9 + 86400.0 * (i * i % 300);
                      default -> readings.row(i)[j];
                    }));
    Teacher.Builder teacher =
        Teacher.builder().columnNames(List.of("n", "customer_id", "seen", "rpm", "volts", "amps"));

    assertThat(teacher.build().teach(table).ignoredColumns()).containsExactly(0, 1, 2);
    assertThat(teacher.features("seen", "rpm").build().teach(table).ignoredColumns())
        .containsExactly(0, 1, 4, 5);
  }

  @Test
  void scoresFindFarRowsAndBrokenRelationsAndNameTheColumn() {
    Model model = teach(sensors(300, 5));
    DenseMatrix mean = matrix(8, 8, (i, j) -> MEANS[j]);
    DenseMatrix broken = matrix(8, 8, (i, j) -> MEANS[j] + (i.equals(j) ? 2.5 * SCALES[j] : 0));
    DenseMatrix far = matrix(2, 8, (i, j) -> MEANS[j] + 8 * SCALES[j] * MIXING.row(j)[i]);

    assertThat(scores(model, mean)).allMatch(score -> score.percentile() < 50);
    assertThat(scores(model, far)).allMatch(score -> score.percentile() > 99);
    assertThat(scores(model, broken))
        .allMatch(score -> score.percentile() > 99)
        .extracting(RowScore::column)
        .containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
  }

  @Test
  void aboutOneOrdinaryRowInAHundredPassesPercentile99EvenAfterFewRowsOrAContinuation() {
    DenseMatrix fresh = sensors(500, 6);
    Teacher teacher = Teacher.builder().build();
    List<Model> models =
        IntStream.range(0, 8).mapToObj(seed -> teach(sensors(40, 10 + seed))).toList();
    List<Model> continued =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    teacher
                        .continueFrom(
                            models.get(i),
                            Dataset.of(sensors(i % 2 == 0 ? 2 : 60, 30 + i)),
                            Listener.SILENT)
                        .model())
            .toList();

    for (List<Model> some : List.of(models, continued)) {
      List<RowScore> all = some.stream().flatMap(model -> scores(model, fresh).stream()).toList();
      assertThat(all.stream().mapToDouble(RowScore::percentile).average().orElseThrow())
          .isCloseTo(50, within(10.0));
      assertThat(
              all.stream().filter(score -> score.percentile() > 99).count() / (double) all.size())
          .isBetween(0.001, 0.03);
    }
  }

  @Test
  void rowsThatHardlyVaryAreOrdinaryToTheirOwnModel() {
    Random random = new Random(7);
    DenseMatrix steady = matrix(100, 8, (i, j) -> MEANS[j] * (1 + 1e-4 * random.nextGaussian()));
    assertThat(scores(teach(steady), steady).stream().filter(score -> score.percentile() > 99))
        .hasSizeLessThan(4);
  }

  @Test
  void gapsAreFilledFarBetterThanByColumnMeans() {
    DenseMatrix truth = sensors(150, 8);
    Random random = new Random(8);
    DenseMatrix rows =
        matrix(150, 8, (i, j) -> random.nextInt(7) == 0 ? Double.NaN : truth.row(i)[j]);
    Model model = Teacher.builder().missing(Missing.MASK).build().teach(Dataset.of(rows));
    SparseMatrix codes = ExactEncoder.builder(model).missing(Missing.MASK).build().encode(rows);
    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    for (int i = 0; i < rows.rows(); i++) {
      float[] filled = model.reconstruct(rows.row(i), codes.row(i));
      for (int j = 0; j < filled.length; j++) {
        if (Float.isNaN(rows.row(i)[j])) {
          errors.accept(Math.pow((filled[j] - truth.row(i)[j]) / SCALES[j], 2));
        }
      }
    }
    // The means leave 1, and the noise alone 0.0225.
    assertThat(errors.getAverage()).isLessThan(0.07);
  }

  @ParameterizedTest
  @CsvSource({"200, 1", "200, 500", "3, 0.01"})
  void aGivenDictionaryGivesTheCoefficientsThatMadeTheRows(int count, double size) {
    DenseMatrix atoms = Synthetic.gaussian(96, 64, 9);
    Random random = new Random(9);
    DenseMatrix truth =
        matrix(count, 96, (i, k) -> random.nextInt(24) == 0 ? size * random.nextGaussian() : 0);
    DenseMatrix columns = atoms.transposed();
    DenseMatrix rows =
        matrix(
            count,
            64,
            (i, j) ->
                SparseVector.of(truth.row(i)).dot(columns.row(j))
                    + 0.02 * size * random.nextGaussian());
    Heard heard = new Heard();
    Model model = Teacher.builder().dictionary(atoms).build().teach(rows, heard);
    SparseMatrix codes = ExactEncoder.of(model).encode(rows);
    double error = 0;
    double energy = 0;
    for (int i = 0; i < count; i++) {
      SparseVector wanted = SparseVector.of(truth.row(i));
      energy += wanted.dot(wanted);
      error += wanted.dot(wanted) - 2 * wanted.dot(codes.row(i)) + codes.row(i).dot(codes.row(i));
    }

    assertThat(model.method()).isEqualTo(Method.LASSO);
    assertThat(10 * Math.log10(error / energy)).isLessThan(-33);
    assertThat(heard.warnings).isEmpty();
  }
}
