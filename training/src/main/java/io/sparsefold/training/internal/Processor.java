package io.sparsefold.training.internal;

import com.sun.management.OperatingSystemMXBean;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.encoder.internal.dense.Nd4jEngine;
import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.opencl.internal.OpenClDevice;
import io.sparsefold.opencl.internal.OpenClEngine;
import io.sparsefold.training.Backend;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.nativeblas.NativeOpsHolder;

/**
 * What can run the dense descriptions: one of ND4J's backends, or OpenCL's best device of a kind.
 */
enum Processor {
  ND4J_CPU("CPU"),
  CUDA("GPU"),
  DISCRETE_GPU("discrete GPU"),
  ANY_GPU("GPU"),
  OPENCL_CPU("CPU"),
  ANY_OPENCL("device");

  /** The files through which Linux offers a GPU: NVIDIA's, AMD's, any maker's, and WSL's. */
  private static final List<String> GPU_FILES =
      List.of("/dev/nvidiactl", "/dev/kfd", "/dev/dri/renderD128", "/dev/dxg");

  /**
   * The memory that a run may have.
   *
   * @param bufferBytes the most for one matrix
   * @param place whose it is, as the subject of a sentence
   */
  record Room(long bytes, long bufferBytes, String place) {
    InputException refusal(double needed, boolean whole, String cure) {
      String has = Limits.size((double) (whole ? bufferBytes : bytes));
      return new InputException(
          "training needs about %s%s, but %s has %s: %s, or train on the CPU with `backend=fused`"
              .formatted(Limits.size(needed), whole ? " in one piece" : "", place, has, cure));
    }
  }

  private final String noun;

  Processor(String noun) {
    this.noun = noun;
  }

  /** Whether this kind of GPU may be here, for that backend. It loads no driver, so it is quick. */
  boolean mayServe(@Nullable Backend backend) {
    if (this == CUDA || backend != null) {
      return this == CUDA && backend != Backend.FUSED && CudaProbe.isBuiltIn();
    }
    boolean named = System.getenv().keySet().stream().anyMatch(name -> name.startsWith("OCL_ICD_"));
    return named
        || !System.getProperty("os.name").equals("Linux")
        || (new File("/etc/OpenCL/vendors").exists()
            && GPU_FILES.stream().anyMatch(file -> new File(file).exists()));
  }

  boolean isOpenCl() {
    return this != ND4J_CPU && this != CUDA;
  }

  boolean isGpu() {
    return isOpenCl() ? device().orElseThrow().isGpu : this == CUDA;
  }

  /** What to call it before a user. */
  String title() {
    return isOpenCl() ? device().orElseThrow().name : "ND4J's " + noun;
  }

  /** Why its driver offers no such device, or nothing if it does. */
  String absence() {
    return isOpenCl() ? device().isPresent() ? "" : noDevice() : CudaProbe.absence();
  }

  /** Its absence from OpenCL. */
  String noDevice() {
    return "OpenCL finds no " + noun + ": install its maker's OpenCL driver";
  }

  /** An engine. ND4J's has a workspace of so many bytes, and on a CPU so many threads. */
  Engine<?> engine(long workspaceBytes, int threads) {
    if (isOpenCl()) {
      return new OpenClEngine(device().orElseThrow());
    }
    if (Nd4j.getEnvironment().isCPU() == isGpu()) {
      throw new InputException(
          "ND4J has started on %s in this process: use `backend=fused` or `device=gpu`"
              .formatted(isGpu() ? "the CPU" : "a GPU"));
    }
    return new Nd4jEngine(workspaceBytes, threads);
  }

  /**
   * Starts it, and tells its memory. All but a discrete GPU on OpenCL take as much of the host's.
   */
  Room room() {
    long host =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize()
            - Runtime.getRuntime().totalMemory();
    long own = Long.MAX_VALUE;
    long buffer = Long.MAX_VALUE;
    if (isOpenCl()) {
      OpenClDevice device = device().orElseThrow();
      own = device.memoryBytes;
      buffer = device.bufferBytes;
      host = device.isDiscrete ? own : host;
    } else {
      CudaProbe.startNd4j(isGpu());
      if (isGpu()) {
        int card = Nd4j.getAffinityManager().getDeviceForCurrentThread();
        own = NativeOpsHolder.getInstance().getDeviceNativeOps().getDeviceFreeMemory(card);
      }
      host =
          Pointer.maxBytes() > 0 ? Math.min(host, Pointer.maxBytes() - Pointer.totalBytes()) : host;
    }
    return new Room(
        Math.min(own, host), buffer, own <= host ? title() : "the host, outside the heap,");
  }

  private Optional<OpenClDevice> device() {
    Predicate<OpenClDevice> suits =
        switch (this) {
          case DISCRETE_GPU -> it -> it.isDiscrete;
          case ANY_GPU -> it -> it.isGpu;
          case OPENCL_CPU -> it -> it.isCpu;
          default -> it -> true;
        };
    return OpenClDevice.all().stream().filter(suits).findFirst();
  }
}
