package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.dense.Nd4jEngine;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.training.Optimizer;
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
  /** Each has a kernel in the library of ND4J's CUDA backend, libnd4jcuda.so. */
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

    DistillationDataset dataset =
        new DistillationDataset(Small.SRSC, Small.ROWS, "", 0.1, 0, ExecutionContext.SERIAL);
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
    long bytes = Placement.workspaceBytes(spec, BATCH);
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
        assertThat(counter.operations.size()).isBetween(10, 750);
      }
      assertThat(engine.workspace.getLastCycleAllocations()).isBetween(1L, bytes);
    }
  }
}
