package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.MaskedEncoder;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Training an encoder and a decoder to give the clean row. */
class DenoisingTest {
  private static final int WIDTH = 24;
  private static final DenseMatrix ROWS = subspace(600, 1);
  private static final DenseMatrix FRESH = subspace(200, 2);

  /** Rows of three degrees of freedom, around an offset. */
  private static DenseMatrix subspace(int count, long seed) {
    Random random = new Random(seed);
    float[][] rows = new float[count][WIDTH];
    for (float[] row : rows) {
      for (int wave = 1; wave <= 3; wave++) {
        double gain = 10 * random.nextGaussian();
        for (int i = 0; i < WIDTH; i++) {
          row[i] += (float) (2 + gain * Math.sin(0.4 * wave * i));
        }
      }
    }
    return DenseMatrix.of(rows);
  }

  private static Trainer.Builder trainer() {
    return Trainer.builder().layers(3).epochs(4).augmentation(8).device(Device.CPU).threads(1);
  }

  private static Model train(Trainer trainer, Teacher.Builder teacher, Listener listener) {
    return trainer.train(teacher.atoms(16).build(), Dataset.of(ROWS), listener);
  }

  /** The squared error that is left, as a share of the corruption's. */
  private static double left(Model model, Corruption corruption) {
    SplittableRandom random = new SplittableRandom(3);
    Encoder encoder = model.encoder();
    double before = 0;
    double after = 0;
    for (float[] clean : FRESH.array()) {
      float[] row = corruption.apply(clean, random);
      Denoising.fillGaps(row, model.preprocessing());
      before += Kernels.squaredDistance(row, clean, WIDTH);
      after += Kernels.squaredDistance(model.reconstruct(row, encoder.encode(row)), clean, WIDTH);
    }
    return after / before;
  }

  @ParameterizedTest
  @EnumSource(Centering.class)
  void aSavedModelRemovesMostOfTheNoise(Centering centering, @TempDir Path folder) {
    Path file = folder.resolve("model.sfm");
    train(trainer().noise(4).build(), Teacher.builder().center(centering), Listener.SILENT)
        .save(file);
    Model model = Model.load(file);
    // Projection onto the rows' span would leave 4 parts in 24.
    assertThat(left(model, new Corruption(4, 0))).isLessThan(0.3);
    assertThat(model.requireNetwork().denoising().corruption()).isEqualTo(new Corruption(4, 0));
  }

  @Test
  void droppedValuesAreFilledIn() {
    Model model =
        train(trainer().drop(0.3).build(), Teacher.builder().standardize(true), Listener.SILENT);
    assertThat(left(model, new Corruption(0, 0.3))).isLessThan(0.4);
    Encoder masked = MaskedEncoder.of(model, model.encoder(), true, ExecutionContext.SERIAL);
    float[] gaps = new Corruption(0, 0.3).apply(FRESH.row(0), new SplittableRandom(1));
    float[] filled = gaps.clone();
    Denoising.fillGaps(filled, model.preprocessing());
    assertThat(model.reconstruct(gaps, masked.encode(gaps)))
        .containsExactly(model.reconstruct(filled, model.encoder().encode(filled)), within(1e-3f));
  }

  @Test
  void theBackendsAgree() {
    double[] errors =
        Stream.of(Backend.FUSED, Backend.ND4J)
            .map(backend -> trainer().noise(4).epochs(1).augmentation(0).backend(backend).build())
            .map(trainer -> train(trainer, Teacher.builder(), Listener.SILENT))
            .mapToDouble(model -> model.encoderInfo().get().history().get(0).validationError())
            .toArray();
    assertThat(errors[1]).isCloseTo(errors[0], within(0.02 * errors[0]));
  }

  @Test
  void aResumedRunEndsWithTheSameWeights(@TempDir Path folder) {
    Path file = folder.resolve("checkpoint");
    Listener stopping =
        new Listener() {
          @Override
          public boolean cancelled() {
            return Files.exists(file);
          }
        };
    Trainer.Builder trainer = trainer().noise(4).augmentation(1).checkpoint(file);
    assertThatThrownBy(() -> train(trainer.build(), Teacher.builder(), stopping))
        .isInstanceOf(CancellationException.class);
    assertThatThrownBy(() -> train(trainer.noise(5).build(), Teacher.builder(), Listener.SILENT))
        .hasMessageContaining("other settings, rows or teacher (noise)");
    Model resumed = train(trainer.noise(4).threads(2).build(), Teacher.builder(), Listener.SILENT);
    Model unbroken =
        train(trainer().noise(4).augmentation(1).build(), Teacher.builder(), Listener.SILENT);
    assertThat(resumed.dictionary()).isDeepEqualTo(unbroken.dictionary());
  }

  @Test
  void givenAtomsMoveOnlyIfTheyWereGivenAsAStart() {
    DenseMatrix atoms = Synthetic.unit(16, WIDTH, 4);
    Trainer.Builder trainer = trainer().noise(4).drop(0.1).epochs(1).augmentation(1);
    Teacher.Builder fixed = Teacher.builder().lambda(0.1).dictionary(atoms);
    Teacher.Builder start = Teacher.builder().lambda(0.1).initialDictionary(atoms);

    assertThat(train(trainer.build(), fixed, Listener.SILENT).dictionary())
        .isDeepEqualTo(atoms.array());
    assertThat(train(trainer.build(), start, Listener.SILENT).dictionary()[0])
        .isNotEqualTo(atoms.row(0));
    assertThatThrownBy(
            () -> train(trainer.optimizer(Optimizer.SGD).build(), fixed, Listener.SILENT))
        .hasMessageContaining("`initialDictionary`");
  }

  @Test
  void aModelThatDoesMoreHarmThanTheNoiseIsRefused() {
    Trainer trainer = trainer().noise(1e-4).epochs(30).augmentation(0).build();

    assertThatThrownBy(() -> train(trainer, Teacher.builder(), Listener.SILENT))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("no nearer to the clean ones");
  }

  @Test
  void refusesWhatCannotRestore() {
    assertThatThrownBy(() -> trainer().drop(1).build()).hasMessageContaining("`drop`");
    assertThatThrownBy(() -> trainer().noise(-1).build()).hasMessageContaining("`noise`");
    assertThatThrownBy(() -> trainer().noise(1).encoder(EncoderKind.DEEP_SRSC).build())
        .hasMessageContaining("`graph=none`");
  }
}
