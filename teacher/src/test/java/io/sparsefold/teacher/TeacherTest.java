package io.sparsefold.teacher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Heard;
import io.sparsefold.teacher.internal.Truth;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TeacherTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(240, 16, 6, 0.4, 1);

  @Test
  void theIdentityShrinksARowAfterSavingAndLoading(@TempDir Path folder) {
    fixed(new float[][] {{1, 0}, {0, 1}}).save(folder.resolve("identity.sfm"));
    Model model = Model.load(folder.resolve("identity.sfm"));
    assertThat(code(model, 0.5f, 0)).containsExactly(new float[] {0.4f, 0}, within(1e-6f));
    assertThat(code(model, 0, 0)).containsExactly(0, 0);
  }

  @Test
  void aLongAtomStaysAsItIs() {
    Model model = fixed(new float[][] {{2, 0}, {0, 1}});
    assertThat(code(model, 2, 0)).containsExactly(new float[] {0.975f, 0}, within(1e-6f));
  }

  @Test
  void theSavedCodesBelongToTheSavedDictionary() {
    TeachingResult lesson =
        Teacher.builder().atoms(20).build().fit(Dataset.of(ROWS), Listener.SILENT);
    assertThat(ExactEncoder.builder(lesson.model()).graph(GraphMode.BATCH).build().encode(ROWS))
        .isEqualTo(lesson.codes().read().rows().toSparse());
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void threadsDoNotChangeTheModel(Method method) {
    DenseMatrix rows = Synthetic.clustered(2100, 8, 12, 0.5, 2);
    Teacher.Builder builder = Teacher.builder().method(method).atoms(12).nonzeros(2).iterations(3);
    TeachingResult serial = builder.threads(1).build().fit(Dataset.of(rows), Listener.SILENT);
    TeachingResult parallel = builder.threads(3).build().fit(Dataset.of(rows), Listener.SILENT);
    assertThat(parallel.model().dictionary()).isDeepEqualTo(serial.model().dictionary());
    assertThat(parallel.codes().read().rows().toSparse())
        .isEqualTo(serial.codes().read().rows().toSparse());
  }

  @ParameterizedTest
  @EnumSource(names = {"LASSO", "GRAPHSC", "SRSC"})
  void degenerateDataStaysFinite(Method method) {
    float[][] three = {{1, 0, 2}, {0, 3, 1}, {1, 1, 1}, {1, 0, 2}, {0, 3, 1}, {0, 0, 0}};
    for (float[][] rows : List.of(three, new float[][] {{5}}, new float[4][3])) {
      Model model = Teacher.builder().method(method).atoms(8).build().teach(rows);
      for (float[] atom : model.dictionary()) {
        assertThat(SparseVector.of(atom).dot(atom)).isBetween(0.0, 1.0001);
      }
      float[] code = code(model, rows[0]);
      assertThat(SparseVector.of(code).dot(code)).isBetween(0.0, 2.0);
    }
  }

  @Test
  void aModelTakesRawPixels() {
    float[][] pixels = new float[ROWS.rows()][16];
    for (int i = 0; i < pixels.length; i++) {
      Kernels.scale(255, ROWS.row(i), pixels[i], 16);
    }
    Model model = lasso().build().teach(pixels);
    assertThat(code(model, pixels[0])).containsExactly(code(model, ROWS.row(0)), within(1e-4f));
    float[] back = model.reconstruct(pixels[0], ExactEncoder.of(model).encode(pixels[0]));
    assertThat(Math.sqrt(Kernels.squaredDistance(back, pixels[0], 16))).isLessThan(0.4 * 255);
  }

  @Test
  void rowsOutsideTheSampleAreCodedAsNewRows() {
    Heard heard = new Heard();
    TeachingResult lesson = Teacher.builder().sample(90).build().fit(Dataset.of(ROWS), heard);
    SparseMatrix asNew = ExactEncoder.of(lesson.model()).encode(ROWS);
    assertThat(
            IntStream.range(0, 240)
                .filter(i -> asNew.row(i).equals(lesson.codes().read().rows().toSparse().row(i))))
        .hasSizeGreaterThanOrEqualTo(150);
    assertThat(lesson.model().atoms()).isEqualTo(16);
    assertThat(heard.notices).anyMatch(notice -> notice.contains("90 of the 240 rows"));
  }

  @Test
  void nonzerosHoldsOnNewRows() {
    DenseMatrix rows = Synthetic.unit(1600, 40, 3);
    Model model =
        lasso().atoms(300).nonzeros(10).build().teach(rows.slice(0, 1000), Listener.SILENT);
    assertThat(ExactEncoder.of(model).encode(rows.slice(1000, 1600)).nonzeros() / 600.0)
        .isCloseTo(10, within(0.7));
  }

  @Test
  void lambdaMayBeAShareOfTheValueThatEmptiesEveryCode() {
    Teacher teacher =
        Teacher.builder()
            .method(Method.LASSO)
            .normalize(false)
            .dictionary(DenseMatrix.of(new float[][] {{2, 0}, {0, 1}}))
            .lambdaFraction(0.25)
            .build();
    assertThat(teacher.teach(new float[][] {{-4, 1}, {1, 5}}).lambda()).isEqualTo(2);
  }

  @Test
  void theSavedModelKeepsItsConstraints(@TempDir Path folder) {
    TeachingResult lesson =
        lasso().nonNegative(true).ridge(0.3).build().fit(Dataset.of(ROWS), Listener.SILENT);
    lesson.model().save(folder.resolve("model.sfm"));
    SparseMatrix codes = ExactEncoder.of(Model.load(folder.resolve("model.sfm"))).encode(ROWS);
    assertThat(codes).isEqualTo(lesson.codes().read().rows().toSparse());
    Problem problem = new Problem(Method.LASSO, 0.1, 0, 0.3, true, 0, 0, Problem.Edges.binary(3));
    Dictionary atoms = Dictionary.of(DenseMatrix.of(lesson.model().dictionary()));
    assertThat(Truth.violation(CodingTask.of(atoms, problem, ROWS), codes)).isLessThan(1e-5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"online", "lagrange-dual", "blockwise"})
  void deadAtomsAreReseeded(String update) {
    Teacher teacher =
        lasso().initialDictionary(DenseMatrix.of(new float[20][16])).update(update).build();
    TeachingResult lesson = teacher.fit(Dataset.of(ROWS), Listener.SILENT);
    CodeDiagnostics diagnostics =
        CodeDiagnostics.of(
            lesson.model(), ROWS, lesson.codes().read().rows().toSparse(), ExecutionContext.SERIAL);
    assertThat(diagnostics.statistics().deadAtoms()).isZero();
    assertThat(diagnostics.statistics().explainedVariance()).isGreaterThan(0.85);
  }

  @Test
  void aGivenGraphReplacesTheNeighbours() {
    float[][] weights = {{0, 1, 0}, {1, 0, 0}, {0, 0, 0}};
    Teacher teacher =
        Teacher.builder()
            .method(Method.GRAPHSC)
            .gamma(1)
            .lambda(0.1)
            .dictionary(DenseMatrix.of(new float[][] {{1}}))
            .graph(DenseMatrix.of(weights).toSparse())
            .build();
    DenseMatrix rows = DenseMatrix.of(new float[][] {{1.1f}, {4.1f}, {1.2f}});
    SparseMatrix codes =
        teacher.fit(Dataset.of(rows), Listener.SILENT).codes().read().rows().toSparse();
    // 2a − b = 1 and 2b − a = 4; the third row stands alone.
    assertThat(new float[] {codes.row(0).get(0), codes.row(1).get(0), codes.row(2).get(0)})
        .containsExactly(new float[] {2, 3, 1.1f}, within(5e-3f));
  }

  @Test
  void gaussianRowsDoNotCollapse() {
    Model model = Teacher.builder().build().teach(Synthetic.gaussian(450, 384, 3).array());
    DenseMatrix unseen = Synthetic.unit(400, 384, 4);
    ExactCoder exact = ExactCoder.of(model);
    CodeDiagnostics lasso =
        CodeDiagnostics.of(
            model, unseen, exact.lasso(unseen, ExecutionContext.SERIAL), ExecutionContext.SERIAL);
    CodeDiagnostics srsc =
        CodeDiagnostics.of(
            model, unseen, ExactEncoder.of(model).encode(unseen), ExecutionContext.SERIAL);
    assertThat(srsc.statistics().emptyCodes())
        .isLessThanOrEqualTo(lasso.statistics().emptyCodes() + 0.01);
    assertThat(model.gamma()).isStrictlyBetween(0.0, 0.01);
  }

  @Test
  void aDominantColumnIsNamedUntilItIsIgnored() {
    DenseMatrix rows = Synthetic.clustered(120, 4, 3, 0.2, 5);
    IntStream.range(0, 120).forEach(i -> rows.row(i)[2] = 5_000_000 + 30 * i);
    Teacher.Builder builder = lasso().atoms(3).columnNames(List.of("x", "y", "timestamp", "z"));
    Heard before = new Heard();
    builder.features("2-4").standardize(false).build().teach(rows, before);
    assertThat(before.warnings).anyMatch(warning -> warning.contains("`ignore=timestamp`"));
    Heard after = new Heard();
    builder.features().ignore("timestamp").build().teach(rows, after);
    assertThat(after.warnings).noneMatch(warning -> warning.contains("energy"));
  }

  @Test
  void aHugeLambdaDrawsAWarning() {
    Heard heard = new Heard();
    lasso().lambda(2).build().teach(ROWS, heard);
    assertThat(heard.warnings).contains("100% of the codes are empty: lower `lambda`");
  }

  @Test
  void aTinyLambdaDrawsAWarning() {
    Heard heard = new Heard();
    Teacher.Builder fixed = Teacher.builder().dictionary(Synthetic.unit(70, 70, 1));
    fixed.method(Method.LASSO).lambda(1e-4).build().teach(Synthetic.unit(3, 70, 2), heard);
    assertThat(heard.warnings).anyMatch(warning -> warning.contains("`lambdaFraction`"));
  }

  @Test
  void mistakesAreNamed() {
    DenseMatrix broken = Synthetic.gaussian(50, 4, 6);
    broken.row(40)[2] = Float.NaN;
    assertRefused(lasso().sample(10).standardize(true), broken, "row 41, column 3");
    assertRefused(lasso(), ROWS.slice(0, 0), "nothing to learn from");
    assertRefused(lasso().lambda(0.1).nonzeros(3), ROWS, "give only one");
    assertRefused(lasso().nonzeros(21), ROWS, "at most the 20 atoms");
    assertRefused(lasso().solver("pgd"), ROWS, "use active-set");
    assertRefused(lasso().ignore("17"), ROWS, "from 1 to 16");
    assertRefused(lasso().ignore("1-16"), ROWS, "leaves none");
    assertRefused(lasso().pca(17), ROWS, "at most 16");
    assertRefused(Teacher.builder().dictionary(Synthetic.unit(7, 5, 1)), ROWS, "have 5 values");
    assertRefused(Teacher.builder().atoms(20_000), ROWS, "with `method=srsc`");
  }

  @Test
  @RealData
  void uspsKeepsThePapersGammaAndReachesTheObjectiveOfSpams() {
    DenseMatrix rows = Shared.uspsUnit("train");
    TeachingResult lesson =
        Teacher.builder().method(Method.LASSO).build().fit(Dataset.of(rows), Listener.SILENT);
    Dictionary atoms = Dictionary.of(DenseMatrix.of(lesson.model().dictionary()));
    CodingTask task = CodingTask.of(atoms, Problem.of(Method.LASSO, 0.1, 0), rows);
    assertThat(Truth.objective(task, lesson.codes().read().rows().toSparse()))
        .isLessThanOrEqualTo(0.152);
    Heard heard = new Heard();
    assertThat(Teacher.builder().iterations(1).build().teach(rows, heard).gamma()).isEqualTo(0.5);
    assertThat(heard.warnings).isEmpty();
  }

  private static void assertRefused(Teacher.Builder builder, DenseMatrix rows, String words) {
    assertThatThrownBy(() -> builder.build().teach(rows, Listener.SILENT))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(words);
  }

  private static Teacher.Builder lasso() {
    return Teacher.builder().method(Method.LASSO).atoms(20);
  }

  private static Model fixed(float[][] atoms) {
    return Teacher.builder()
        .method(Method.LASSO)
        .normalize(false)
        .lambda(0.1)
        .dictionary(DenseMatrix.of(atoms))
        .build()
        .teach(new float[][] {{1, 2}, {0, 0}});
  }

  private static float[] code(Model model, float... row) {
    return ExactEncoder.of(model).encode(row).toArray();
  }
}
