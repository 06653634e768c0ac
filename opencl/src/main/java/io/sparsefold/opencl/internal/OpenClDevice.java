package io.sparsefold.opencl.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Lazy;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jocl.CL;
import org.jocl.CLException;
import org.jocl.Pointer;
import org.jocl.cl_command_queue;
import org.jocl.cl_context;
import org.jocl.cl_context_properties;
import org.jocl.cl_device_id;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import org.jocl.cl_platform_id;
import org.jocl.cl_program;
import org.jspecify.annotations.Nullable;

/**
 * An OpenCL device and the kernels built for it, which last as long as the process. Thread-safe.
 */
public final class OpenClDevice {
  /** Kernels count values in 32 bits, and need some room above the last. */
  private static final long MAX_BUFFER_BYTES = (long) Float.BYTES << 30;

  private static final Lazy<List<OpenClDevice>> ALL = new Lazy<>(OpenClDevice::list);

  /** What its maker calls it. */
  public final String name;

  // Its kind. A discrete GPU has memory of its own.
  public final boolean isCpu;
  public final boolean isGpu;
  public final boolean isDiscrete;

  /** The bytes of its memory. OpenCL does not tell how many are free. */
  public final long memoryBytes;

  /** The most bytes that one matrix may have. */
  public final long bufferBytes;

  /** A work-group has side × side work-items. */
  final int side;

  private final cl_device_id id;
  private final Lazy<cl_context> context;

  /** The program that holds each kernel. */
  private final Map<String, cl_program> programs = new HashMap<>();

  @SuppressWarnings("deprecation") // OpenCL 2.0 has no other word on unified memory.
  private OpenClDevice(cl_platform_id platform, cl_device_id id) {
    this.id = id;
    this.name = StandardCharsets.UTF_8.decode(info(CL.CL_DEVICE_NAME)).toString().trim();
    this.isCpu = (number(CL.CL_DEVICE_TYPE) & CL.CL_DEVICE_TYPE_CPU) != 0;
    this.isGpu = (number(CL.CL_DEVICE_TYPE) & CL.CL_DEVICE_TYPE_GPU) != 0;
    this.isDiscrete = isGpu && number(CL.CL_DEVICE_HOST_UNIFIED_MEMORY) == 0;
    this.memoryBytes = number(CL.CL_DEVICE_GLOBAL_MEM_SIZE);
    this.bufferBytes = Math.min(MAX_BUFFER_BYTES, number(CL.CL_DEVICE_MAX_MEM_ALLOC_SIZE));
    long largestGroup =
        Math.min(
            number(CL.CL_DEVICE_MAX_WORK_GROUP_SIZE), number(CL.CL_DEVICE_MAX_WORK_ITEM_SIZES));
    this.side = largestGroup >= 256 ? 16 : largestGroup >= 64 ? 8 : 0;
    cl_context_properties properties = new cl_context_properties();
    properties.addProperty(CL.CL_CONTEXT_PLATFORM, platform);
    this.context =
        new Lazy<>(
            () -> CL.clCreateContext(properties, 1, new cl_device_id[] {id}, null, null, null));
  }

  /**
   * The devices that can run the kernels: first discrete GPUs, then other GPUs, and among equals
   * those with more memory. There are none without an OpenCL library.
   */
  public static List<OpenClDevice> all() {
    return ALL.get();
  }

  /** Makes calls into OpenCL, and turns a failure into an error that names the device. */
  <T> T call(Supplier<T> calls) {
    try {
      return calls.get();
    } catch (CLException e) {
      int status = e.getStatus();
      boolean full =
          status == CL.CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL.CL_INVALID_BUFFER_SIZE;
      String cure = full ? "free its memory, lower `batchSize`" : "update its driver";
      throw new InputException(
          "%s failed with OpenCL's error %s: %s, or train on the CPU"
              .formatted(name, CL.stringFor_errorCode(status), cure),
          e);
    }
  }

  /** The same without a result. */
  void run(Runnable calls) {
    call(
        () -> {
          calls.run();
          return true;
        });
  }

  @SuppressWarnings("deprecation") // Its successor needs OpenCL 2.0.
  cl_command_queue queue() {
    return call(() -> CL.clCreateCommandQueue(context.get(), id, 0, null));
  }

  /** A buffer, which starts with a copy of the given values if there are any. */
  cl_mem memory(long bytes, @Nullable Pointer values) {
    long flags = CL.CL_MEM_READ_WRITE | (values == null ? 0 : CL.CL_MEM_COPY_HOST_PTR);
    return call(() -> CL.clCreateBuffer(context.get(), flags, bytes, values, null));
  }

  /** Builds the kernels that are new, as one program, since a compiler is slow to start. */
  synchronized void build(List<Launch> launches) {
    Map<String, String> sources = new TreeMap<>(Map.of("product", "", "selectRows", ""));
    launches.forEach(launch -> sources.put(launch.name(), launch.source()));
    sources.keySet().removeAll(programs.keySet());
    if (!sources.isEmpty()) {
      String[] text = {library() + String.join("\n", sources.values())};
      cl_program program = CL.clCreateProgramWithSource(context.get(), 1, text, null, null);
      CL.clBuildProgram(program, 0, null, "-w -cl-std=CL1.2 -D SIDE=" + side, null, null);
      sources.keySet().forEach(name -> programs.put(name, program));
    }
  }

  /** A new object for a kernel that was built, or that is in kernels.cl. */
  synchronized cl_kernel kernel(String name) {
    build(List.of());
    return CL.clCreateKernel(Objects.requireNonNull(programs.get(name)), name, null);
  }

  private static String library() {
    try (InputStream text = OpenClDevice.class.getResourceAsStream("kernels.cl")) {
      return new String(Objects.requireNonNull(text).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<OpenClDevice> list() {
    List<OpenClDevice> found = new ArrayList<>();
    // JOCL would otherwise load whatever lies under its usual name in the temporary folder.
    System.getProperties().putIfAbsent("uniqueLibraryNames", "true");
    try {
      CL.setExceptionsEnabled(true);
      int[] count = {0};
      CL.clGetPlatformIDs(0, null, count);
      cl_platform_id[] platforms = new cl_platform_id[count[0]];
      CL.clGetPlatformIDs(platforms.length, platforms, null);
      for (cl_platform_id platform : platforms) {
        found.addAll(list(platform));
      }
    } catch (CLException | LinkageError | UnsupportedOperationException noPlatform) {
      return List.of();
    }
    found.sort(
        Comparator.comparing((OpenClDevice it) -> it.isDiscrete)
            .thenComparing(it -> it.isGpu)
            .thenComparingLong(it -> it.memoryBytes)
            .reversed());
    return List.copyOf(found);
  }

  private static List<OpenClDevice> list(cl_platform_id platform) {
    try {
      int[] count = {0};
      CL.clGetDeviceIDs(platform, CL.CL_DEVICE_TYPE_ALL, 0, null, count);
      cl_device_id[] ids = new cl_device_id[count[0]];
      CL.clGetDeviceIDs(platform, CL.CL_DEVICE_TYPE_ALL, ids.length, ids, null);
      return Arrays.stream(ids)
          .map(id -> new OpenClDevice(platform, id))
          .filter(device -> device.side > 0 && device.number(CL.CL_DEVICE_AVAILABLE) != 0)
          .toList();
    } catch (CLException noDevice) { // A driver whose card is absent must not hide the others.
      return List.of();
    }
  }

  /** A property that is a number of 4 or 8 bytes, or the first of several. */
  private long number(int property) {
    ByteBuffer value = info(property);
    return value.capacity() == Integer.BYTES ? value.getInt() : value.getLong();
  }

  private ByteBuffer info(int property) {
    long[] size = {0};
    CL.clGetDeviceInfo(id, property, 0, null, size);
    byte[] value = new byte[(int) size[0]];
    CL.clGetDeviceInfo(id, property, value.length, Pointer.to(value), null);
    return ByteBuffer.wrap(value).order(ByteOrder.nativeOrder());
  }
}
