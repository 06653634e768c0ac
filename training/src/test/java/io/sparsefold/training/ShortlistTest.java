package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.onnx.OnnxModel;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Shortlist encoders against the exact solvers and their own exports, on hard dictionaries. */
class ShortlistTest {
  private static final int WIDTH = 32;
  private static final int NONZEROS = 6;
  private static final DenseMatrix ROWS = Synthetic.unit(400, WIDTH, 1);
  private static final DenseMatrix NEW_ROWS = Synthetic.unit(120, WIDTH, 2);

  static Stream<Arguments> cases() {
    DenseMatrix unequal = Synthetic.unit(300, WIDTH, 4);
    DenseMatrix alike = Synthetic.unit(300, WIDTH, 5);
    DenseMatrix narrow = Synthetic.unit(600, WIDTH, 6);
    for (int j = 0; j < 300; j++) {
      Kernels.scale(
          j % 50 == 0 ? 0 : (float) Math.pow(3, j % 3 - 1), unequal.row(j), unequal.row(j), WIDTH);
      if (j % 10 != 0) { // Groups of ten, a hundredth apart.
        Kernels.scale(0.01f, alike.row(j), alike.row(j), WIDTH);
        Kernels.addScaled(1, alike.row(j - j % 10), alike.row(j), WIDTH);
      }
    }
    Arrays.stream(narrow.array()).forEach(atom -> Arrays.fill(atom, 12, WIDTH, 0));
    return Stream.of(
            Named.of("unequal and zero atoms", unequal),
            Named.of("nearly equal atoms", alike),
            Named.of("atoms in a subspace", narrow),
            Named.of("fewer atoms than places", Synthetic.unit(17, WIDTH, 7)))
        .flatMap(atoms -> Stream.of(false, true).map(sign -> Arguments.of(atoms, sign)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aPursuitHasTheTeachersNonzerosAndNearlyItsFit(DenseMatrix atoms, boolean nonNegative)
      throws OrtException {
    Model model = train(teacher(atoms, Method.OMP, nonNegative), ROWS);
    SparseMatrix exact = ExactEncoder.of(model).encode(NEW_ROWS);
    SparseMatrix codes = model.encoder().encode(NEW_ROWS);

    assertThat(residual(atoms, codes)).isLessThan(1.1 * residual(atoms, exact));
    for (int i = 0; i < codes.rows(); i++) {
      // A non-negative pursuit ends early where its path runs out of atoms that can help.
      int fewest = nonNegative && atoms.rows() < WIDTH ? 1 : exact.row(i).nonzeros();
      assertThat(codes.row(i).nonzeros()).isBetween(fewest, NONZEROS);
      float[] code = codes.row(i).toArray();
      assertThat(IntStream.range(0, code.length).anyMatch(j -> nonNegative && code[j] < 0))
          .isFalse();
    }
    assertOnnxAgrees(model);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aLassoCodeHasNearlyTheLeastObjective(DenseMatrix atoms, boolean nonNegative)
      throws OrtException {
    Model model = train(teacher(atoms, Method.LASSO, nonNegative), ROWS);
    double least = objective(model, ExactEncoder.of(model).encode(NEW_ROWS));

    assertThat(objective(model, model.encoder().encode(NEW_ROWS)))
        .isBetween(0.9999 * least, 1.02 * least);
    assertOnnxAgrees(model);
  }

  @ParameterizedTest
  @MethodSource("cases")
  void oneRoundWithAGramMatrixIsMatchingPursuitOrBetter(DenseMatrix atoms, boolean nonNegative)
      throws OrtException {
    Model model =
        Trainer.builder()
            .layers(1)
            .build()
            .train(teacher(atoms, Method.OMP, nonNegative), ROWS, Listener.SILENT);
    SparseMatrix codes = model.unguardedEncoder().encode(NEW_ROWS);

    double plain = 0;
    float[][] unit = UnitLength.of(atoms, ExecutionContext.SERIAL).toDense().array();
    for (float[] left : NEW_ROWS.copy().array()) {
      for (int step = 0; step < NONZEROS; step++) {
        float[] best =
            Collections.max(
                List.of(unit),
                Comparator.comparingDouble(
                    atom ->
                        nonNegative
                            ? Kernels.dot(atom, left, WIDTH)
                            : Math.abs(Kernels.dot(atom, left, WIDTH))));
        float along = Kernels.dot(best, left, WIDTH);
        Kernels.addScaled(nonNegative && along < 0 ? 0 : -along, best, left, WIDTH);
      }
      plain += Kernels.dot(left, left, WIDTH);
    }
    assertThat(model.encoderInfo().orElseThrow().sizes()).containsKey("gram");
    assertThat(residual(atoms, codes)).isLessThan(1.01 * plain);
    assertThat(model.unguardedEncoder().encode(NEW_ROWS.row(5))).isEqualTo(codes.row(5));
    assertOnnxAgrees(model);
  }

  @Test
  void oneRoundIsTheDefaultOnlyWhereItFitsNearlyAsOmpDoes(@TempDir Path folder) {
    DenseMatrix coherent = Synthetic.unit(300, WIDTH, 9);
    Arrays.stream(coherent.array()).forEach(atom -> atom[0] += 3);
    Trainer usual = Trainer.builder().validation(0.5).build();

    Model model =
        usual.train(
            teacher(Synthetic.unit(300, WIDTH, 9), Method.OMP, false), ROWS, Listener.SILENT);
    model.save(folder.resolve("model.sfm"));

    assertThat(model.encoderInfo().orElseThrow().layers()).isEqualTo(1);
    assertThat(Model.load(folder.resolve("model.sfm")).encoder().encode(NEW_ROWS))
        .isEqualTo(model.encoder().encode(NEW_ROWS));
    assertThat(
            usual
                .train(teacher(coherent, Method.OMP, false), ROWS, Listener.SILENT)
                .encoderInfo()
                .orElseThrow()
                .layers())
        .isEqualTo(4);
  }

  @Test
  void aScorerThatSkipsSmallInputsKeepsTheNonzerosAndItsExport() throws OrtException {
    DenseMatrix atoms = Synthetic.unit(2048, WIDTH, 8);
    Model model = train(teacher(atoms, Method.OMP, false), ROWS);
    SparseMatrix codes = model.encoder().encode(NEW_ROWS);

    assertThat(ShortlistNetwork.coder(Weights.of(model)).scorer().inputFloor()).isPositive();
    assertThat(codes.nonzeros()).isEqualTo((long) NONZEROS * NEW_ROWS.rows());
    assertThat(residual(atoms, codes))
        .isLessThan(1.15 * residual(atoms, ExactEncoder.of(model).encode(NEW_ROWS)));
    assertOnnxAgrees(model);
  }

  @Test
  void aToleranceIsReachedWithNearlyTheTeachersNonzeros() throws OrtException {
    DenseMatrix atoms = Synthetic.unit(300, WIDTH, 3);
    Model model = train(with(Problem.pursuit(WIDTH, 0.05), Preprocessing.none(WIDTH), atoms), ROWS);
    SparseMatrix codes = model.encoder().encode(NEW_ROWS);

    assertThat(
            Arrays.stream(ReconstructionErrors.of(atoms, NEW_ROWS, codes, ExecutionContext.SERIAL)))
        .allMatch(error -> error < 0.0501);
    assertThat((double) codes.nonzeros())
        .isLessThan(1.2 * ExactEncoder.of(model).encode(NEW_ROWS).nonzeros());
    assertOnnxAgrees(model);
  }

  @Test
  void aDictionaryOfLowRankGetsAScorerOfLowRankWhichSurvivesTheFile(@TempDir Path folder) {
    DenseMatrix atoms = Synthetic.unit(600, WIDTH, 6);
    Arrays.stream(atoms.array()).forEach(atom -> Arrays.fill(atom, 12, WIDTH, 0));
    Model model = train(teacher(atoms, Method.OMP, false), ROWS.toSparse());
    model.save(folder.resolve("model.sfm"));
    Model loaded = Model.load(folder.resolve("model.sfm"));

    assertThat(loaded.encoderInfo().orElseThrow().sizes().get("rank")).isBetween(8, 12);
    assertThat(loaded.encoder().encode(NEW_ROWS.toSparse()))
        .isEqualTo(model.encoder().encode(NEW_ROWS));
  }

  @Test
  void trainingImprovesTheFitAmongCorrelatedAtoms() {
    DenseMatrix atoms = Synthetic.unit(300, WIDTH, 8);
    DenseMatrix rows = Synthetic.unit(3000, WIDTH, 9);
    for (float[] row : Stream.of(atoms, rows).flatMap(m -> Arrays.stream(m.array())).toList()) {
      Kernels.scale(4, row, row, 3); // A few strong directions fill a plain list with like atoms.
    }
    Model teacher = teacher(atoms, Method.OMP, false);
    Trainer.Builder trainer =
        Trainer.builder().encoder(EncoderKind.SHORTLIST).layers(1).shortlist(12);
    DenseMatrix test = rows.slice(0, 500);
    double[] errors = new double[2];
    for (int i = 0; i < 2; i++) {
      Model model =
          trainer.epochs(4 * i).build().train(teacher, rows.slice(500, 3000), Listener.SILENT);
      SparseMatrix codes = model.encoder().encode(test);
      errors[i] =
          Arrays.stream(ReconstructionErrors.of(atoms, test, codes, ExecutionContext.SERIAL)).sum();
    }
    assertThat(errors[1]).isLessThan(0.95 * errors[0]);
  }

  @Test
  void itImitatesAGraphTermBetterThanTheLassoDoes() {
    DenseMatrix rows = Synthetic.clustered(700, 20, 12, 0.5, 1);
    DenseMatrix test = rows.slice(500, 700);
    for (Method method : List.of(Method.SRSC, Method.GRAPHSC)) {
      Teacher teacher = Teacher.builder().method(method).atoms(37).build();
      Model model = train(teacher.teach(rows.slice(0, 500), Listener.SILENT), rows.slice(0, 500));
      Model lasso = with(model.problem().lasso(), model.preprocessing(), model.dictionaryMatrix());
      SparseMatrix truth = ExactEncoder.of(model).encode(test);

      assertThat(distance(model.encoder().encode(test), truth))
          .isLessThan(distance(ExactEncoder.of(lasso).encode(test), truth));
    }
  }

  @Test
  void anotherKindTakesNoShortlist() {
    assertThatThrownBy(() -> Trainer.builder().encoder(EncoderKind.FOLD).shortlist(8).build())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("only a shortlist encoder");
  }

  /** Rounding may tip the choice between two atoms, so a few rows may differ. */
  private static void assertOnnxAgrees(Model model) throws OrtException {
    float[][] rows = NEW_ROWS.slice(0, 40).array();
    rows[0] = new float[WIDTH];
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    float[][] codes;
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setIntraOpNumThreads(1);
      try (OrtSession session = runtime.createSession(OnnxModel.of(model).toByteArray(), options);
          OnnxTensor input = OnnxTensor.createTensor(runtime, rows);
          OrtSession.Result result = session.run(Map.of("rows", input))) {
        codes = (float[][]) result.get(0).getValue();
      }
    }
    float[][] expected = model.unguardedEncoder().encode(rows).toDense().array();
    assertThat(Kernels.largestMagnitude(codes[0], model.atoms())).isZero();
    assertThat(
            IntStream.range(0, rows.length)
                .filter(i -> Kernels.squaredDistance(codes[i], expected[i], model.atoms()) < 1e-7))
        .hasSizeGreaterThanOrEqualTo(rows.length - 2);
  }

  private static Model train(Model teacher, Matrix rows) {
    Trainer trainer =
        Trainer.builder().encoder(EncoderKind.SHORTLIST).layers(4).validation(0.3).build();
    return trainer.train(teacher, rows, Listener.SILENT);
  }

  private static Model teacher(DenseMatrix atoms, Method method, boolean nonNegative) {
    boolean pursuit = method == Method.OMP;
    Problem.Edges edges = Problem.Edges.binary(3);
    return with(
        new Problem(
            method, pursuit ? 0 : 0.15, 0, 0, nonNegative, pursuit ? NONZEROS : 0, 0, edges),
        Preprocessing.none(WIDTH),
        atoms);
  }

  private static Model with(Problem problem, Preprocessing steps, DenseMatrix atoms) {
    var provenance = RandomModels.fold(RandomModels.PATCHES).provenance();
    return new Model(problem, List.of(), steps, atoms, provenance);
  }

  private static double residual(DenseMatrix atoms, SparseMatrix codes) {
    return Arrays.stream(ReconstructionErrors.of(atoms, NEW_ROWS, codes, ExecutionContext.SERIAL))
        .sum();
  }

  private static double objective(Model model, SparseMatrix codes) {
    double sum = residual(DenseMatrix.of(model.dictionary()), codes) / 2;
    for (int i = 0; i < codes.rows(); i++) {
      for (float value : codes.row(i).values()) {
        sum += model.lambda() * Math.abs(value);
      }
    }
    return sum;
  }

  private static double distance(SparseMatrix a, SparseMatrix b) {
    return IntStream.range(0, a.rows())
        .mapToDouble(
            i -> Kernels.squaredDistance(a.row(i).toArray(), b.row(i).toArray(), a.columns()))
        .sum();
  }
}
