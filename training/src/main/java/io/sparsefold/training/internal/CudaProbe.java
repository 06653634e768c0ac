package io.sparsefold.training.internal;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.config.ND4JClassLoading;
import org.nd4j.linalg.factory.Nd4j;

/** What ND4J needs to run on a GPU, and its start on the right backend. */
public final class CudaProbe {
  // ND4J's binary has kernels for these compute capabilities, times ten, and no PTX for later ones.
  private static final int MIN_CAPABILITY = 37;
  private static final int MAX_CAPABILITY = 89;

  /** What that binary links to beside the driver, and does not bring. */
  private static final List<String> LIBRARIES =
      List.of("libcudart.so.11.0", "libcublasLt.so.11", "libcublas.so.11", "libcusolver.so.11");

  // From the driver's cuda.h.
  private static final int ERROR_NO_DEVICE = 100;
  private static final int ATTRIBUTE_MAJOR = 75;
  private static final int ATTRIBUTE_MINOR = 76;

  private CudaProbe() {}

  /**
   * Starts ND4J, unless it runs already: on a GPU if that is allowed and works, else on the CPU.
   */
  public static synchronized void startNd4j(boolean gpuAllowed) {
    if (!isBuiltIn()) {
      return;
    }
    // JavaCPP notes that it is newer than the CUDA bindings; that belongs in ND4J's log.
    System.getProperties().putIfAbsent("org.bytedeco.javacpp.logger", "slf4j");
    ClassLoader usual = ND4JClassLoading.getNd4jClassloader();
    boolean gpu = gpuAllowed && DeviceProbe.fault(Processor.CUDA).isEmpty();
    ND4JClassLoading.setNd4jClassloader(gpu ? usual : withoutCuda(usual));
    try {
      Nd4j.getBackend();
    } finally {
      ND4JClassLoading.setNd4jClassloader(usual);
    }
  }

  /** Whether this build has ND4J's CUDA backend. */
  static boolean isBuiltIn() {
    return CudaProbe.class.getResource("/org/nd4j/linalg/jcublas/JCublasBackend.class") != null;
  }

  /** Why the driver has no GPU for ND4J, or nothing if it has. */
  static String absence() {
    String name = Platform.isWindows() ? "nvcuda" : "libcuda.so.1";
    NativeLibrary driver = library(name);
    if (driver == null) {
      return "CUDA lacks " + name + ": install NVIDIA's driver";
    }
    int[] count = {0};
    int error = call(driver, "cuInit", 0);
    error = error != 0 ? error : call(driver, "cuDeviceGetCount", count);
    if (error != 0 && error != ERROR_NO_DEVICE) {
      return "CUDA's driver did not start (error " + error + "): reinstall NVIDIA's driver";
    }
    for (int index = 0; index < count[0]; index++) { // ND4J starts on every visible GPU.
      int[] device = {0};
      int[] major = {0};
      int[] minor = {0};
      call(driver, "cuDeviceGet", device, index);
      call(driver, "cuDeviceGetAttribute", major, ATTRIBUTE_MAJOR, device[0]);
      call(driver, "cuDeviceGetAttribute", minor, ATTRIBUTE_MINOR, device[0]);
      int capability = 10 * major[0] + minor[0];
      if (capability != 0 && (capability < MIN_CAPABILITY || capability > MAX_CAPABILITY)) {
        return "CUDA's GPU %s has compute capability %s.%s, and ND4J's kernels run only on 3.7 to 8.9: use `device=gpu`, or hide it with CUDA_VISIBLE_DEVICES"
            .formatted(index, major[0], minor[0]);
      }
    }
    return count[0] == 0 ? "CUDA finds no GPU: check nvidia-smi and CUDA_VISIBLE_DEVICES" : "";
  }

  /** What to do if ND4J fails. JavaCPP also looks in jars, so a missing library is only a hint. */
  static String cure() {
    List<String> missing =
        LIBRARIES.stream().filter(name -> Platform.isLinux() && library(name) == null).toList();
    return missing.isEmpty()
        ? "install a driver and a toolkit for CUDA 11.6"
        : "it lacks "
            + String.join(", ", missing)
            + ": install the CUDA 11.6 toolkit, and put its lib64 folder on LD_LIBRARY_PATH";
  }

  /** Hides the CUDA backend from ND4J, which would take it whenever a GPU of any kind answers. */
  private static ClassLoader withoutCuda(ClassLoader parent) {
    return new ClassLoader(parent) {
      @Override
      public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(super.getResources(name));
        found.removeIf(url -> name.endsWith("Nd4jBackend") && url.getPath().contains("nd4j-cuda"));
        return Collections.enumeration(found);
      }
    };
  }

  private static @Nullable NativeLibrary library(String name) {
    try {
      return NativeLibrary.getInstance(name);
    } catch (UnsatisfiedLinkError e) {
      return null;
    }
  }

  private static int call(NativeLibrary driver, String function, Object... arguments) {
    return driver.getFunction(function).invokeInt(arguments);
  }
}
