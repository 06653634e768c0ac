package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.dense.Nd4jEngine;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** What an ordinary training step asks of the device. */
class Nd4jStepTest {
  /** Each has a kernel in the library of ND4J's CUDA backend, as docs/gpu.md says. */
  private static final Set<String> ON_CUDA =
      Set.of(
          "add subtract multiply divide minimum maximum matmul reduce_sum reduce_max abs sign exp log sqrt step reduce_mean reduce_norm2 concat gather old_assign"
              .split(" "));

  private static final int BATCH = 40;

  @Test
  void theCounterSeesReadsUploadsAndOperations() {
    INDArray array = Nd4j.createFromArray(1f, 2f);
    List<Runnable> transfers =
        List.of(
            () -> array.getDouble(0),
            () -> array.sumNumber(),
            () -> array.toFloatVector(),
            () -> array.mul(2.5),
            () -> array.putScalar(0, 1),
            () -> Nd4j.createFromArray(3f));
    for (Runnable transfer : transfers) {
      try (Nd4jCounter counter = new Nd4jCounter()) {
        transfer.run();
        assertThat(counter.transfers).isNotEmpty();
      }
    }
    try (Nd4jCounter counter = new Nd4jCounter()) {
      array.add(array).muli(array);
      assertThat(counter.operations).containsExactly("add", "multiply");
    }
  }

  @ParameterizedTest
  @MethodSource("io.sparsefold.training.internal.Nd4jBackendTest#everyEncoder")
  void aStepOfSixLayersStaysOnTheDeviceAndInItsWorkspace(EncoderKind kind, GraphMode graph) {
    TrainerConfig config = config(kind, graph, BATCH);
    DistillationDataset dataset =
        DistillationDataset.of(Small.SRSC, Small.ROWS, 0.1, 0, ExecutionContext.SERIAL);
    LabeledRows rows = dataset.validation(kind, graph, ExecutionContext.SERIAL);
    NetworkSpec spec = NetworkSpec.of(Small.SRSC, kind, 6, graph);
    Trainable.Initialization start =
        Trainable.of(kind).initialize(spec, dataset.inputs(kind), rows.rows(), 1);
    TrainingObjective objective =
        Trainable.of(kind)
            .objective(
                spec,
                kind == EncoderKind.FOLD
                    ? new DistillationLoss(dataset.inputs(kind).original().gram(), 1, 1, 1)
                    : new SquaredError(),
                AuxiliaryLoss.like(rows.targets()).withMisses());
    long bytes =
        Placement.onNd4j(config, spec, BATCH, BATCH, Long.MAX_VALUE, false).workspaceBytes();
    UpdateRule rule = UpdateRule.of(Optimizer.ADAM, start, Small.SRSC.dictionaryMatrix(), 1, BATCH);

    Nd4jEngine engine = new Nd4jEngine(bytes, 1);
    try (TrainingBackend backend = new DenseBackend<>(engine, start.weights(), objective, rule)) {
      backend.load(rows.examples());
      backend.order(IntStream.range(0, BATCH).toArray());
      backend.step(0, BATCH, 0, 1e-3); // The first step sends the constants.
      try (Nd4jCounter counter = new Nd4jCounter()) {
        backend.step(0, BATCH, 1, 2e-3);

        assertThat(Set.copyOf(counter.transfers)).isEmpty();
        assertThat(Set.copyOf(counter.operations)).isSubsetOf(ON_CUDA);
        assertThat(counter.operations.size()).isBetween(10, 340);
      }
      assertThat(engine.workspace.getLastCycleAllocations()).isBetween(1L, bytes);
    }
  }

  @Test
  void aDefaultBatchShrinksToFitAndAnythingElseIsRefusedBeforeTraining() {
    NetworkSpec spec =
        new NetworkSpec(EncoderKind.FOLD, 256, 2048, 6, false, Problem.of(Method.LASSO, 0.1, 0));
    TrainerConfig chosen = config(EncoderKind.FOLD, GraphMode.NONE, null);
    TrainerConfig given = config(EncoderKind.FOLD, GraphMode.NONE, 4096);

    assertThat(Placement.onNd4j(chosen, spec, 4096, 26_000, 16L << 30, true).batch())
        .isEqualTo(4096);
    assertThat(Placement.onNd4j(chosen, spec, 4096, 26_000, 2L << 30, true).batch()).isEqualTo(512);
    assertThatThrownBy(() -> Placement.onNd4j(given, spec, 4096, 26_000, 2L << 30, true))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("the GPU has", "`batchSize`");
    assertThatThrownBy(() -> Placement.onNd4j(chosen, spec, 4096, 26_000, 1L << 28, true))
        .hasMessageContaining("`atoms`");
  }

  private static TrainerConfig config(EncoderKind kind, GraphMode graph, Integer batch) {
    return new TrainerConfig(
        kind,
        6,
        graph,
        1,
        batch,
        1e-3,
        Optimizer.ADAM,
        Schedule.LINEAR,
        null,
        0.1,
        0,
        Device.CPU,
        Backend.ND4J,
        null,
        null,
        null,
        0);
  }
}
