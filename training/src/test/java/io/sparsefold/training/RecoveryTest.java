package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.opencl.internal.OpenClDevice;
import io.sparsefold.teacher.internal.LeastSquares;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Training on codes that are known to be true. */
class RecoveryTest {
  private static final DenseMatrix ATOMS = Synthetic.unit(96, 64, 1);
  private static final DenseMatrix CODES = draw(300, 2, RecoveryTest::sparse);

  /** Four values of either sign, none of them small. */
  private static float[] sparse(RandomGenerator random) {
    float[] code = new float[96];
    random
        .ints(4, 0, 96)
        .forEach(atom -> code[atom] = (random.nextBoolean() ? 1 : -1) * (1 + random.nextFloat()));
    return code;
  }

  /** A bump that is far too wide for a solver to find from few measurements. */
  private static float[] bump(RandomGenerator random) {
    double middle = random.nextDouble(32);
    float[] code = new float[32];
    for (int i = 0; i < code.length; i++) {
      code[i] = (float) (200 * Math.max(0, 1 - Math.abs(i - middle) / 6));
    }
    return code;
  }

  private static DenseMatrix draw(
      int count, long seed, Function<RandomGenerator, float[]> sampler) {
    Random random = new Random(seed);
    return DenseMatrix.of(
        Stream.generate(() -> sampler.apply(random)).limit(count).toArray(float[][]::new));
  }

  private static DenseMatrix rows(DenseMatrix codes, DenseMatrix atoms) {
    return PackedMatrix.of(atoms).product(codes);
  }

  private static double decibels(Matrix found, DenseMatrix truth) {
    DenseMatrix dense = found.toDense();
    double error = 0;
    double energy = 0;
    for (int i = 0; i < truth.rows(); i++) {
      error += Kernels.squaredDistance(dense.row(i), truth.row(i), truth.columns());
      energy += Kernels.squaredLength(truth, i);
    }
    return 10 * Math.log10(error / energy);
  }

  private static Trainer.Builder trainer() {
    return Trainer.builder().epochs(2).device(Device.CPU).listener(Listener.SILENT);
  }

  private static TrueCodes given() {
    return TrueCodes.measured(ATOMS, Dataset.of(CODES.slice(0, 40)));
  }

  @Test
  void withoutNoiseTheScalarsAloneFindTheCodesAndNoGuardInterferes(@TempDir Path folder) {
    trainer()
        .epochs(1)
        .validation(0.01)
        .build()
        .train(TrueCodes.sampled(ATOMS, RecoveryTest::sparse))
        .save(folder.resolve("m.sfm"));
    Model model = Model.load(folder.resolve("m.sfm"));

    assertThat(decibels(model.encoder().encode(rows(CODES, ATOMS)), CODES)).isLessThan(-80);
    assertThat(model.encoder().encode(new float[64]).nonzeros()).isZero();
    assertThat(model.requireNetwork().weight("theta").toSparse().nonzeros()).isZero();
    assertThat(model.requireNetwork().guard()).isNull();
  }

  /** Least squares on the true support leaves about σ² in each value. */
  @Test
  void inNoiseItComesNearAnOracleThatKnowsTheSupport() {
    Model model =
        trainer()
            .layers(8)
            .noise(0.02)
            .build()
            .train(
                TrueCodes.measured(
                    ATOMS.transposed(), Dataset.of(draw(300, 3, RecoveryTest::sparse))));
    SplittableRandom random = new SplittableRandom(4);
    float[][] noisy =
        Stream.of(rows(CODES, ATOMS).array())
            .map(row -> new Corruption(0.02, 0).apply(row, random))
            .toArray(float[][]::new);

    double oracle = 10 * Math.log10(0.02 * 0.02 / (7.0 / 3));
    assertThat(decibels(model.encoder().encode(noisy), CODES)).isBetween(oracle - 0.5, oracle + 2);
  }

  @Test
  void fromPairsInMixedUnitsItFitsTheAtomsAndLearnsWhatCodesLookLike() {
    DenseMatrix atoms = Synthetic.gaussian(32, 6, 5);
    Stream.of(atoms.array()).forEach(atom -> atom[0] *= 1000);
    DenseMatrix seen = draw(400, 6, RecoveryTest::bump);
    DenseMatrix unseen = draw(200, 7, RecoveryTest::bump);
    Model model =
        trainer()
            .layers(8)
            .epochs(4)
            .build()
            .train(TrueCodes.of(Dataset.of(rows(seen, atoms)), Dataset.of(seen)));

    DenseMatrix measured = rows(unseen, atoms);
    DenseMatrix linear = rows(measured, new LeastSquares(rows(seen, atoms), seen).solve(1e-6));
    assertThat(decibels(rows(unseen, model.dictionaryMatrix()), measured)).isLessThan(-60);
    assertThat(model.settings()).containsEntry("non_negative", true);
    assertThat(decibels(model.encoder().encode(measured), unseen))
        .isLessThan(decibels(linear, unseen) - 5);
  }

  @ParameterizedTest
  @EnumSource(names = {"ND4J", "OPENCL"})
  void everyBackendTakesTheSameSteps(Backend backend) {
    assumeFalse(
        backend == Backend.OPENCL && OpenClDevice.all().isEmpty(), "needs an OpenCL platform");
    Trainer.Builder trainer =
        trainer().device(Device.AUTO).layers(3).epochs(1).batchSize(90).noise(0.05);
    double[] errors =
        Stream.of(backend, Backend.FUSED)
            .map(chosen -> trainer.backend(chosen).build().train(given()))
            .mapToDouble(model -> model.requireNetwork().history().get(0).validationError())
            .toArray();
    assertThat(errors[0]).isCloseTo(errors[1], within(0.01 * errors[1]));
  }

  @Test
  void aCheckpointResumesOnlyTheSameCodes(@TempDir Path folder) {
    Trainer trainer = trainer().layers(3).noise(0.05).checkpoint(folder.resolve("run")).build();
    float[] weights = Weights.of(trainer.train(given())).values();

    assertThat(Weights.of(trainer.train(given())).values()).containsExactly(weights);
    assertThatThrownBy(
            () -> trainer.train(TrueCodes.measured(ATOMS, Dataset.of(CODES.slice(1, 41)))))
        .hasMessageContaining("true_codes");
  }

  @Test
  void aSearchFindsThatDepthHelps() {
    Tuning tuning =
        Tuner.builder()
            .trainer(trainer().epochs(1).noise(0.01).build())
            .search(Search.GRID)
            .space("{\"layers\": [2, 8], \"encoder\": [\"fold\", \"lista\", \"shortlist\"]}")
            .build()
            .tune(given());

    assertThat(tuning.leaderboard())
        .hasSize(4)
        .first()
        .returns(8, Trial::layers)
        .returns(EncoderKind.FOLD, Trial::encoder);
    assertThat(tuning.best().requireNetwork().guard()).isNull();
  }

  @Test
  void whatDoesNotFitIsRefused() {
    Trainer trainer = trainer().build();
    Dataset rows = Dataset.of(rows(CODES, ATOMS));
    Map.of(
            "one for each row", TrueCodes.of(rows, Dataset.of(CODES.slice(0, 200))),
            "one for each value", TrueCodes.measured(ATOMS.slice(0, 90), Dataset.of(CODES)),
            "as a row's", TrueCodes.of(rows, Dataset.of(CODES), Synthetic.unit(96, 60, 1)),
            "every true code is zero", TrueCodes.sampled(ATOMS, random -> new float[96]),
            "one value for each atom", TrueCodes.sampled(ATOMS, RecoveryTest::bump))
        .forEach(
            (cause, truth) ->
                assertThatThrownBy(() -> trainer.train(truth))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(cause));
    assertThatThrownBy(() -> trainer().augmentation(2).build().train(given()))
        .hasMessageContaining("`augmentation`");
  }
}
