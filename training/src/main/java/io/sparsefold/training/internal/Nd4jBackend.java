package io.sparsefold.training.internal;

import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.conf.WorkspaceConfiguration;
import org.nd4j.linalg.api.memory.enums.AllocationPolicy;
import org.nd4j.linalg.api.memory.enums.LearningPolicy;
import org.nd4j.linalg.api.memory.enums.MirroringPolicy;
import org.nd4j.linalg.api.memory.enums.SpillPolicy;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.shape.ZerosLike;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Training on ND4J's device, a GPU or the CPU. The weights, the optimiser's state and a round's
 * examples stay there, and a step neither reads from the device nor sends it an array.
 */
final class Nd4jBackend implements TrainingBackend {
  /** ND4J's threads on a CPU are a setting of the process, which closing restores. */
  private final int usualThreads = Nd4j.getEnvironment().maxThreads();

  private final NetworkSpec spec;
  private final TrainingObjective objective;
  private final Nd4jUpdater updater;
  private final MemoryWorkspace workspace;
  private final INDArray weights;
  private final INDArray gradient;
  private final INDArray error;
  private final ParameterBlocks weightBlocks;
  private final ParameterBlocks gradientBlocks;
  private @Nullable Nd4jBatch examples;
  private @Nullable Nd4jBatch ordered;

  /** A backend whose steps take their temporary arrays from a workspace of so many bytes. */
  Nd4jBackend(
      Weights start,
      TrainingObjective objective,
      UpdateRule rule,
      long workspaceBytes,
      int threads) {
    limitThreads(Math.min(threads, usualThreads));
    this.spec = start.spec();
    this.objective = objective;
    this.weights = Nd4j.createFromArray(start.values());
    this.gradient = Ops.zeros(weights, weights.length());
    this.error = Ops.zeros(weights, 1, 1);
    this.weightBlocks = ParameterBlocks.of(spec, weights);
    this.gradientBlocks = ParameterBlocks.of(spec, gradient);
    this.updater = new Nd4jUpdater(rule, gradient);
    WorkspaceConfiguration memory =
        WorkspaceConfiguration.builder()
            .initialSize(workspaceBytes)
            .overallocationLimit(0)
            .policyAllocation(AllocationPolicy.STRICT)
            .policyLearning(LearningPolicy.NONE)
            .policySpill(SpillPolicy.EXTERNAL)
            .policyMirroring(MirroringPolicy.FULL)
            .build();
    this.workspace =
        Nd4j.getWorkspaceManager()
            .getWorkspaceForCurrentThread(memory, "sparsefold-" + UUID.randomUUID());
  }

  @Override
  public void load(TrainingBatch loaded) {
    free();
    examples = Nd4jBatch.of(spec, loaded);
  }

  @Override
  public void order(int[] indices) {
    if (ordered != null) {
      ordered.close();
    }
    ordered = Objects.requireNonNull(examples).select(indices);
  }

  @Override
  @SuppressWarnings("try") // Only the workspace's scope matters.
  public void step(int from, int to, long stepsTaken, double learningRate) {
    try (MemoryWorkspace ignored = workspace.notifyScopeEntered()) {
      Nd4jBatch batch = Objects.requireNonNull(ordered).slice(from, to);
      Nd4j.exec(new ZerosLike(gradient, gradient));
      Ops.add(error, objective.gradient(weightBlocks, batch, gradientBlocks).reshape(1, 1), error);
      updater.update(to - from, stepsTaken, learningRate);
      Ops.subtract(weights, gradient, weights);
    }
  }

  @Override
  public double takeError() {
    double sum = error.getDouble(0);
    Nd4j.exec(new ZerosLike(error, error));
    return sum;
  }

  @Override
  public float[] weights() {
    return weights.data().asFloat();
  }

  @Override
  public float[] moments() {
    return updater.state().data().asFloat();
  }

  @Override
  public void restore(float[] earlierWeights, float[] earlierMoments) {
    Dl4jNetworks.assign(weights, earlierWeights);
    Dl4jNetworks.assign(updater.state(), earlierMoments);
  }

  /** The memory of a step's temporary arrays. */
  MemoryWorkspace workspace() {
    return workspace;
  }

  @Override
  public void close() {
    limitThreads(usualThreads);
    free();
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

  private void free() {
    Stream.<@Nullable Nd4jBatch>of(examples, ordered)
        .filter(Objects::nonNull)
        .forEach(Nd4jBatch::close);
    examples = null;
    ordered = null;
  }
}
