package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.OverlapLoss;
import io.sparsefold.encoder.internal.ReconstructionLoss;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.EncoderInfo.Epoch;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.opencl.internal.OpenClDevice;
import io.sparsefold.opencl.internal.OpenClEngine;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Search;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.Trial;
import io.sparsefold.training.Tuner;
import io.sparsefold.training.Tuning;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Training on OpenCL's best device. Every run also passes the {@link StepCheck}. PoCL takes a fifth
 * of a second to compile a kernel, so the networks here are alike, and share theirs.
 */
class OpenClBackendTest {
  @TempDir Path folder;

  @BeforeEach
  void needsAPlatform() {
    assumeFalse(OpenClDevice.all().isEmpty(), "needs an OpenCL platform, such as PoCL");
  }

  @ParameterizedTest
  @MethodSource("io.sparsefold.training.internal.Nd4jBackendTest#everyEncoder")
  void aRunEndsWhereTheFusedBackendsDoes(EncoderKind kind, GraphMode graph) {
    Trainer.Builder trainer = trainer(kind).graph(graph);

    assertClose(last(trainer.backend(Backend.OPENCL)), last(trainer.backend(Backend.FUSED)));
  }

  @Test
  void itLearnsToDenoise() {
    Trainer.Builder trainer = trainer(EncoderKind.LISTA).noise(0.2);

    assertClose(last(trainer.backend(Backend.OPENCL)), last(trainer.backend(Backend.FUSED)));
  }

  @Test
  void aStepOnOverlappingPatchesPassesTheCheckAndOneOnAnotherLossFailsIt() {
    NetworkSpec spec =
        NetworkSpec.of(Small.SRSC, EncoderKind.LISTA, 2, GraphMode.NONE)
            .withWidth(16)
            .withDecoder(true);
    Weights weights = new Weights(spec, Synthetic.unit(1, spec.size(), 1).row(0));
    UpdateRule rule = new UpdateRule(Optimizer.ADAM, weights, null, 1, false);
    TrainingBatch batch =
        new TrainingBatch(
            Synthetic.gaussian(18, 16, 2),
            null,
            Synthetic.gaussian(18, spec.atoms(), 3).toSparse(),
            Synthetic.gaussian(18, 16, 4));
    Function<Loss, TrainingObjective> objective =
        loss -> Trainable.of(spec.kind()).objective(spec, loss, AuxiliaryLoss.NONE);
    Function<Loss, TrainingBackend> cpu =
        loss -> new FusedBackend(weights, objective.apply(loss), rule, ExecutionContext.SERIAL);
    Loss overlap = new OverlapLoss(4, 2, 3);

    try (TrainingBackend device =
        new DenseBackend<>(
            Processor.ANY_OPENCL.engine(0, 1), weights, objective.apply(overlap), rule)) {
      StepCheck.require("it", device, cpu.apply(overlap), batch, 36);

      assertThat(device.state()).isEqualTo(Arrays.copyOf(weights.values(), 3 * spec.size() + 1));
      assertThatThrownBy(
              () -> StepCheck.require("it", device, cpu.apply(new ReconstructionLoss()), batch, 36))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("a test step on it differs from the CPU's");
    }
  }

  @Test
  void aCheckpointResumesToTheSameWeightsAndMovesBetweenTheBackends() {
    Model unbroken = Small.train(trainer(EncoderKind.LISTA).backend(Backend.OPENCL), Small.SRSC);

    assertThat(resumed(Backend.OPENCL, Backend.OPENCL).requireNetwork())
        .isEqualTo(unbroken.requireNetwork());
    assertClose(last(resumed(Backend.FUSED, Backend.OPENCL)), last(unbroken));
    assertClose(last(resumed(Backend.OPENCL, Backend.FUSED)), last(unbroken));
  }

  @Test
  void aSearchRunsOnItAndSurvivesATrialThatDiverges() {
    Tuning tuning =
        Tuner.builder()
            .trainer(trainer(EncoderKind.LISTA).backend(Backend.OPENCL).build())
            .search(Search.GRID)
            .space("{\"learning_rate\": [1e6, 0.003]}")
            .build()
            .tune(Small.SRSC, Small.ROWS, Listener.SILENT);

    assertThat(tuning.leaderboard())
        .extracting(Trial::status)
        .containsExactly(Trial.Status.OK, Trial.Status.FAILED);
    assertThat(tuning.best().encoderInfo().orElseThrow().provenance().orElseThrow().settings())
        .containsEntry("backend", "opencl");
  }

  @Test
  void aStepOfSixLayersAtTheSizeOfUspsTakesFewLaunchesAndNoNewMemory() {
    int batch = 128;
    NetworkSpec spec =
        new NetworkSpec(EncoderKind.FOLD, 256, 300, 6, false, Problem.of(Method.LASSO, 0.1, 0));
    DenseMatrix atoms = Synthetic.unit(300, 256, 1);
    Weights weights = new Weights(spec, Synthetic.unit(1, spec.size(), 2).row(0));
    TrainingObjective objective =
        Trainable.of(EncoderKind.FOLD)
            .objective(
                spec,
                new DistillationLoss(Dictionary.of(atoms).gram(), 1, 1, 1),
                new AuxiliaryLoss(0.01f, 1.5f, 0.3f));
    OpenClEngine engine = new OpenClEngine(OpenClDevice.all().get(0));
    try (TrainingBackend backend =
        new DenseBackend<>(
            engine, weights, objective, new UpdateRule(Optimizer.ADAM, weights, atoms, 1, false))) {
      backend.load(
          new TrainingBatch(
              Synthetic.unit(batch, 256, 3), null, Synthetic.unit(batch, 300, 4).toSparse()));
      backend.order(IntStream.range(0, batch).toArray());
      long rowsAndWeights = engine.bytes();
      backend.step(0, batch, 0, 1e-3);
      long bytes = engine.bytes();
      long launches = engine.launches();
      backend.step(0, batch, 1, 1e-3);
      assertThat(engine.launches() - launches).isBetween(20L, 120L);
      assertThat(engine.bytes()).isEqualTo(bytes);
      assertThat(bytes - rowsAndWeights).isLessThan(Placement.workspaceBytes(spec, batch));
      assertThat(backend.takeError()).isPositive();
    }
    assertThat(engine.bytes()).isZero();
  }

  private Model resumed(Backend first, Backend second) {
    Trainer.Builder trainer =
        trainer(EncoderKind.LISTA).checkpoint(folder.resolve(first + "-" + second));
    assertThatThrownBy(
            () ->
                trainer
                    .backend(first)
                    .build()
                    .train(Small.SRSC, Small.ROWS, TrainerTest.stopPast(0.5)))
        .isInstanceOf(CancellationException.class);
    assertThat(folder.resolve(first + "-" + second)).exists();
    return Small.train(trainer.backend(second), Small.SRSC);
  }

  /** On two threads, the next round is sent during this one. */
  private static Trainer.Builder trainer(EncoderKind kind) {
    return Small.trainer()
        .encoder(kind)
        .layers(2)
        .epochs(2)
        .augmentation(0)
        .batchSize(60)
        .threads(2);
  }

  private static Epoch last(Trainer.Builder trainer) {
    return last(Small.train(trainer, Small.SRSC));
  }

  private static Epoch last(Model model) {
    return model.encoderInfo().orElseThrow().history().get(1);
  }

  private static void assertClose(Epoch actual, Epoch expected) {
    assertThat(actual.validationError()).isCloseTo(expected.validationError(), withinPercentage(5));
    assertThat(actual.trainingError()).isCloseTo(expected.trainingError(), withinPercentage(5));
  }
}
