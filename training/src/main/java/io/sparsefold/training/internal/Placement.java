package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.nativeblas.NativeOpsHolder;

/**
 * Where a run's steps are computed, and the size of batch that suits that device and fits in it.
 *
 * @param workspaceBytes the temporary memory of a step on ND4J
 */
record Placement(Backend backend, int batch, long workspaceBytes) {
  // The default batch is the largest that leaves an epoch MIN_STEPS steps, within these bounds. The
  // CPU's date from the work on USPS. The GPU's is a judgement: no GPU was at hand to tune it on.
  private static final int MIN_STEPS = 128;
  private static final int MIN_BATCH = 16;
  private static final int MAX_CPU_BATCH = 512;
  private static final int MAX_GPU_BATCH = 4096;

  /** A bound on a step's temporary values on ND4J, for each row, atom and layer. */
  private static final int WORKING_VALUES = 28;

  /**
   * Arrays on the device as large as the weights: they, the moments, and two programs' constants.
   */
  private static final int WEIGHT_COPIES = 7;

  /** A bound on the temporary arrays of that size in a step. */
  private static final int WORKING_COPIES = 10;

  /** The share of a device's free memory that a run may plan to use. */
  private static final double USABLE = 0.9;

  /** The place that the settings ask for. */
  static Placement of(
      TrainerConfig config,
      NetworkSpec spec,
      boolean hasFused,
      TrainingTask.Plan plan,
      Listener listener) {
    boolean mayUseGpu = config.device() != Device.CPU && config.backend() != Backend.FUSED;
    boolean gpu = mayUseGpu && CudaProbe.hasGpu();
    if (mayUseGpu && !gpu) {
      listener.notice("training on the CPU, since " + CudaProbe.whyNoGpu());
    }
    if (config.backend() == Backend.FUSED && !hasFused) {
      throw new InputException(
          Require.word(spec.kind()) + " has no fused kernels for training: use `backend=nd4j`");
    }
    int batch =
        config.batchSize() != null
            ? config.batchSize()
            : (int)
                Math.max(
                    MIN_BATCH,
                    Math.min(gpu ? MAX_GPU_BATCH : MAX_CPU_BATCH, plan.epochRows() / MIN_STEPS));
    batch = (batch + plan.group() - 1) / plan.group() * plan.group();
    if (!gpu && hasFused && config.backend() != Backend.ND4J) {
      return new Placement(Backend.FUSED, batch, 0);
    }
    CudaProbe.startNd4j(gpu);
    if (!gpu && !Nd4j.getEnvironment().isCPU()) {
      throw new InputException(
          "ND4J already runs on a GPU in this process: use `backend=fused` or `device=auto`");
    }
    return onNd4j(config, spec, batch, plan.roundRows(), freeBytes(gpu), gpu);
  }

  /** Halves a default batch until the run fits in so many bytes, and refuses one that cannot. */
  static Placement onNd4j(
      TrainerConfig config, NetworkSpec spec, int wanted, long roundRows, long free, boolean gpu) {
    // A round is held as it came and in a pass's order; with a batch graph, also without
    // neighbours.
    int copies = config.graph() == GraphMode.BATCH ? 3 : 2;
    double fixed =
        Float.BYTES
            * ((double) (WEIGHT_COPIES + WORKING_COPIES) * spec.size()
                + (double) copies
                    * roundRows
                    * ((spec.decoder() ? 2 : 1) * spec.width()
                        + spec.neighborWidth()
                        + spec.atoms()));
    long perRow =
        Float.BYTES
            * ((long) WORKING_VALUES * (spec.layers() + 1) * (spec.atoms() + 1)
                + (spec.decoder() ? 32L : 4L) * spec.width());
    int batch = wanted;
    while (config.batchSize() == null
        && !spec.decoder()
        && batch > MIN_BATCH
        && fixed + (double) perRow * batch > USABLE * free) {
      batch = Math.max(MIN_BATCH, batch / 2);
    }
    long workspace = perRow * (Math.min(batch, roundRows) + 1);
    if (fixed + workspace > USABLE * free) {
      throw new InputException(
          "training on ND4J needs about %s, but %s has %s free: lower %s, or use %s"
              .formatted(
                  Limits.size((fixed + workspace) / USABLE),
                  gpu ? "the GPU" : "its memory outside the heap",
                  Limits.size((double) free),
                  fixed < workspace ? "`batchSize` or `layers`" : "`atoms` or `sample`",
                  gpu ? "`device=cpu`" : "`backend=fused`"));
    }
    return new Placement(
        Backend.ND4J, batch, workspace + (long) Float.BYTES * WORKING_COPIES * spec.size());
  }

  private static long freeBytes(boolean gpu) {
    if (gpu) {
      int device = Nd4j.getAffinityManager().getDeviceForCurrentThread();
      return NativeOpsHolder.getInstance().getDeviceNativeOps().getDeviceFreeMemory(device);
    }
    return Pointer.maxBytes() > 0 ? Pointer.maxBytes() - Pointer.totalBytes() : Long.MAX_VALUE;
  }
}
