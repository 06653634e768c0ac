package io.sparsefold.encoder.internal.dense;

import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.conf.WorkspaceConfiguration;
import org.nd4j.linalg.api.memory.enums.AllocationPolicy;
import org.nd4j.linalg.api.memory.enums.LearningPolicy;
import org.nd4j.linalg.api.memory.enums.MirroringPolicy;
import org.nd4j.linalg.api.memory.enums.SpillPolicy;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** ND4J's device, a GPU or the CPU, for one training run. */
public final class Nd4jEngine implements Engine<INDArray> {
  /** ND4J's threads on a CPU are a setting of the process, which closing restores. */
  private final int usualThreads = Nd4j.getEnvironment().maxThreads();

  /** The memory of a program's temporary arrays. */
  public final MemoryWorkspace workspace;

  /** An engine whose workspace has so many bytes. */
  public Nd4jEngine(long workspaceBytes, int threads) {
    limitThreads(Math.min(threads, usualThreads));
    WorkspaceConfiguration memory =
        WorkspaceConfiguration.builder()
            .initialSize(workspaceBytes)
            .overallocationLimit(0)
            .policyAllocation(AllocationPolicy.STRICT)
            .policyLearning(LearningPolicy.NONE)
            .policySpill(SpillPolicy.EXTERNAL)
            .policyMirroring(MirroringPolicy.FULL)
            .build();
    workspace =
        Nd4j.getWorkspaceManager()
            .getWorkspaceForCurrentThread(memory, "sparsefold-" + UUID.randomUUID());
  }

  @Override
  @SuppressWarnings("try") // Only the workspace's scope matters.
  public Program<INDArray> compile(List<Tensor> inputs, List<Tensor> results) {
    Nd4jProgram program = new Nd4jProgram(inputs, results);
    return (given, wanted) -> {
      try (MemoryWorkspace ignored = workspace.notifyScopeEntered()) {
        List<INDArray> made = program.compute(given);
        IntStream.range(0, made.size()).forEach(i -> wanted.get(i).assign(made.get(i)));
      }
    };
  }

  @Override
  public INDArray upload(float[]... rows) {
    return Nd4j.createFromArray(rows);
  }

  @Override
  public float[] download(INDArray matrix) {
    return matrix.data().asFloat();
  }

  @Override
  public INDArray select(INDArray matrix, int[] rows) {
    return Nd4j.pullRows(matrix, 1, rows, 'c');
  }

  @Override
  public INDArray rows(INDArray matrix, int from, int to) {
    return matrix.get(NDArrayIndex.interval(from, to), NDArrayIndex.all());
  }

  @Override
  public void free(INDArray matrix) {
    if (matrix.closeable()) {
      matrix.close();
    }
  }

  @Override
  public void close() {
    limitThreads(usualThreads);
    Nd4j.getWorkspaceManager().destroyWorkspace(workspace);
    workspace.destroyWorkspace(true);
  }

  private static void limitThreads(int threads) {
    if (Nd4j.getEnvironment().isCPU() && threads != Nd4j.getEnvironment().maxThreads()) {
      Nd4j.getEnvironment().setMaxThreads(threads);
      Nd4j.getEnvironment().setMaxMasterThreads(threads);
      Nd4j.factory().blas().setMaxThreads(threads);
    }
  }
}
