package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What computes a run's steps, and the size of batch that suits that device and fits in it. */
public record Placement(TrainingBackend backend, int batch) {
  // The default batch is the largest that leaves an epoch MIN_STEPS steps, within these bounds. The
  // CPU's date from the work on USPS. The GPU's is a judgement: no GPU was at hand to tune it on.
  private static final int MIN_STEPS = 128;
  private static final int MIN_BATCH = 16;
  private static final int MAX_CPU_BATCH = 512;
  private static final int MAX_GPU_BATCH = 4096;

  /** A bound on a step's temporary values, for each row, atom and layer. */
  private static final int WORKING_VALUES = 28;

  /**
   * Arrays on the device as large as the weights: they, the moments, and two programs' constants.
   */
  private static final int WEIGHT_COPIES = 7;

  /** A bound on the temporary arrays of that size in a step. */
  private static final int WORKING_COPIES = 10;

  /** The share of a device's memory that a run may plan to use. */
  private static final double USABLE = 0.9;

  private static final String SMALLER_RUN = "lower `atoms` or `sample`";

  /** Refuses settings that name a device which cannot be used. */
  public static void requireDevice(TrainerConfig config) {
    Processor named = named(config);
    String fault = named == null ? "" : DeviceProbe.fault(named);
    if (!fault.isEmpty()) {
      throw new InputException(
          named == Processor.CUDA || named == Processor.ANY_GPU
              ? "`device=%s` needs a GPU, but %s; or use `device=cpu`"
                  .formatted(Require.word(config.device), fault)
              : "`backend=opencl` needs a device, but %s; or use `backend=fused`".formatted(fault));
    }
  }

  /** A task's untrained network, in the place that the settings ask for. */
  static Placement of(TrainingTask task, TrainerConfig config, ExecutionContext context) {
    Processor named = named(config);
    if (named != null) {
      return dense(named, task, config, context);
    }
    for (Processor gpu : List.of(Processor.DISCRETE_GPU, Processor.CUDA)) {
      if (config.device != Device.AUTO || !gpu.mayServe(config.backend)) {
        continue;
      }
      String fault = DeviceProbe.fault(gpu);
      try {
        if (fault.isEmpty()) {
          return dense(gpu, task, config, context);
        }
      } catch (InputException refused) {
        fault = String.valueOf(refused.getMessage());
      }
      if (!fault.equals(gpu.noDevice())) {
        context.listener().notice("not training on the GPU, since " + fault);
      }
    }
    if (config.backend == Backend.ND4J) {
      return dense(Processor.ND4J_CPU, task, config, context);
    }
    int batch = batch(config, task.plan(), false);
    TrainingTask.Start start = task.start();
    UpdateRule rule = start.rule().apply(batch);
    return new Placement(
        new FusedBackend(start.weights(), start.objective(), rule, context), batch);
  }

  /** The device that the settings insist on, unless that is only the CPU. */
  private static @Nullable Processor named(TrainerConfig config) {
    boolean openCl = config.backend == Backend.OPENCL;
    return switch (config.device) {
      case CUDA -> Processor.CUDA;
      case GPU -> Processor.ANY_GPU;
      case CPU -> openCl ? Processor.OPENCL_CPU : null;
      case AUTO -> openCl ? Processor.ANY_OPENCL : null;
    };
  }

  private static Placement dense(
      Processor processor, TrainingTask task, TrainerConfig config, ExecutionContext context) {
    TrainingTask.Start start = task.start();
    NetworkSpec spec = task.spec();
    int batch = fit(config, spec, task.plan(), processor, processor.room());
    int rows = (int) Math.min(batch, task.plan().roundRows());
    UpdateRule rule = start.rule().apply(batch);
    Engine<?> engine = processor.engine(workspaceBytes(spec, rows), context.threads());
    try {
      TrainingBackend backend =
          new DenseBackend<>(engine, start.weights(), start.objective(), rule);
      if (processor != Processor.ND4J_CPU) {
        TrainingBackend cpu = new FusedBackend(start.weights(), start.objective(), rule, context);
        StepCheck.require(processor.title(), backend, cpu, task.validation().examples(), rows);
        context.listener().notice("training on " + processor.title());
      }
      return new Placement(backend, batch);
    } catch (RuntimeException e) {
      engine.close();
      throw e;
    }
  }

  private static int batch(TrainerConfig config, TrainingTask.Plan plan, boolean gpu) {
    long usual = Math.min(gpu ? MAX_GPU_BATCH : MAX_CPU_BATCH, plan.epochRows() / MIN_STEPS);
    int rows = Objects.requireNonNullElse(config.batchSize, (int) Math.max(MIN_BATCH, usual));
    return (rows + plan.group() - 1) / plan.group() * plan.group();
  }

  /** Halves a default batch until the run fits in the room, and refuses a run that cannot. */
  static int fit(
      TrainerConfig config,
      NetworkSpec spec,
      TrainingTask.Plan plan,
      Processor processor,
      Processor.Room room) {
    // A round is held as it came, in a pass's order, and once more: it is the next one or, with a
    // batch graph, the same without neighbours. It passes through the heap as dense rows.
    IntSummaryStatistics widths =
        IntStream.of(
                spec.width(), spec.decoder() ? spec.width() : spec.atoms(), spec.neighborWidth())
            .summaryStatistics();
    double column = (double) Float.BYTES * plan.roundRows();
    double weights = (double) Float.BYTES * spec.size();
    Limits.requireHeap(2 * column * widths.getSum(), "a round of dense rows", SMALLER_RUN);
    double piece =
        Math.max(3 * weights, (config.graph == GraphMode.BATCH ? 2 : 1) * column * widths.getMax());
    if (piece > room.bufferBytes()) {
      throw room.refusal(piece, true, SMALLER_RUN);
    }
    double fixed = 3 * column * widths.getSum() + WEIGHT_COPIES * weights;
    int group = plan.group();
    for (int batch = batch(config, plan, processor.isGpu()); ; batch = batch / 2 / group * group) {
      // A pass's batches come in two sizes, and on OpenCL each has memory of its own.
      double working =
          (processor.isOpenCl() ? 2.0 : 1)
              * workspaceBytes(spec, Math.min(batch, plan.roundRows()));
      double needed = (fixed + working) / USABLE;
      if (needed <= room.bytes()) {
        return batch;
      } else if (config.batchSize != null || batch / 2 < Math.max(MIN_BATCH, group)) {
        boolean forBatch = config.batchSize != null && fixed < working;
        throw room.refusal(needed, false, forBatch ? "lower `batchSize` or `layers`" : SMALLER_RUN);
      }
    }
  }

  /** A bound on the temporary memory of a step on so many rows. */
  static long workspaceBytes(NetworkSpec spec, long rows) {
    long perRow =
        (long) WORKING_VALUES * (spec.layers() + 1) * (spec.atoms() + 1)
            + (spec.decoder() ? 32L : 4L) * spec.width();
    return Float.BYTES * (perRow * (rows + 1) + (long) WORKING_COPIES * spec.size());
  }
}
