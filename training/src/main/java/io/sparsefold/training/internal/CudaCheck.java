package io.sparsefold.training.internal;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.models.internal.tensor.Tensor;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Asks the driver what GPUs there are, and then tries one small product on ND4J's CUDA backend. */
final class CudaCheck {
  /**
   * Begins each line that is a verdict. The last one holds, and an empty one means that it works.
   */
  static final String MARK = "verdict:";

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

  private CudaCheck() {}

  /** Prints the verdict and, before each step that may end the process, what that would mean. */
  public static void main(String[] args) {
    PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    Consumer<String> say = verdict -> out.println(System.lineSeparator() + MARK + verdict);
    say.accept(run(say));
    Runtime.getRuntime().halt(0); // ND4J's own threads and hooks may hang on a broken driver.
  }

  /** Why ND4J cannot use a GPU and what to do about it, or nothing if it can. */
  static String run(Consumer<String> ifItEnds) {
    ifItEnds.accept("the NVIDIA driver crashed or hung when asked for its GPUs: reinstall it");
    String devices = devices();
    if (!devices.isEmpty()) {
      return devices;
    }
    // JavaCPP also looks in jars and in the toolkit's own folder, so ND4J is tried in any case.
    List<String> missing =
        LIBRARIES.stream().filter(name -> Platform.isLinux() && library(name) == null).toList();
    UnaryOperator<String> failure =
        cause ->
            missing.isEmpty()
                ? "CUDA failed a test operation ("
                    + cause
                    + "): install a driver and a toolkit for CUDA 11.6"
                : "CUDA lacks "
                    + String.join(", ", missing)
                    + ": install the CUDA 11.6 toolkit, and put its lib64 folder on LD_LIBRARY_PATH";
    ifItEnds.accept(failure.apply("it crashed or hung"));
    try {
      if (Nd4j.getEnvironment().isCPU()) {
        return failure.apply("ND4J's CUDA backend did not start");
      }
      INDArray row = Nd4j.createFromArray(new float[][] {{-3, 4}});
      Tensor input = Tensor.input(1, 2);
      Nd4jProgram square = new Nd4jProgram(List.of(input), List.of(input.abs().dot(input.abs())));
      double energy = square.compute(List.of(row)).get(0).getDouble(0);
      return energy == 25 ? "" : failure.apply("it gave " + energy + " for 25");
    } catch (RuntimeException | LinkageError e) {
      Throwable root = e;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      return failure.apply(String.valueOf(root.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static String devices() {
    String name = Platform.isWindows() ? "nvcuda" : "libcuda.so.1";
    NativeLibrary driver = library(name);
    if (driver == null) {
      return "CUDA lacks " + name + ": install NVIDIA's driver";
    }
    try {
      int[] count = {0};
      int error = call(driver, "cuInit", 0);
      error = error != 0 ? error : call(driver, "cuDeviceGetCount", count);
      if (error != 0 && error != ERROR_NO_DEVICE) {
        return "CUDA's driver did not start (error " + error + "): reinstall NVIDIA's driver";
      }
      if (count[0] == 0) {
        return "CUDA finds no GPU: check nvidia-smi and CUDA_VISIBLE_DEVICES";
      }
      // ND4J starts on every visible GPU, so each must suit it.
      return IntStream.range(0, count[0])
          .mapToObj(index -> unsuited(driver, index))
          .filter(cause -> !cause.isEmpty())
          .findFirst()
          .orElse("");
    } catch (UnsatisfiedLinkError e) {
      return ""; // The driver does not say, so the test operation decides.
    }
  }

  private static String unsuited(NativeLibrary driver, int index) {
    int[] device = {0};
    int[] major = {0};
    int[] minor = {0};
    call(driver, "cuDeviceGet", device, index);
    call(driver, "cuDeviceGetAttribute", major, ATTRIBUTE_MAJOR, device[0]);
    call(driver, "cuDeviceGetAttribute", minor, ATTRIBUTE_MINOR, device[0]);
    int capability = 10 * major[0] + minor[0];
    if (capability == 0 || (capability >= MIN_CAPABILITY && capability <= MAX_CAPABILITY)) {
      return "";
    }
    return ("CUDA's GPU %s has compute capability %s.%s, and ND4J's kernels run only on 3.7 to 8.9:"
            + " choose a card such as an A100, L4 or T4 with CUDA_VISIBLE_DEVICES")
        .formatted(index, major[0], minor[0]);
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
