package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Lazy;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.nd4j.common.config.ND4JClassLoading;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Finds out, once, whether ND4J can run on a GPU. The {@link CudaCheck} runs in a process of its
 * own: ND4J chooses its backend once and for all, and a broken CUDA library can end the process.
 */
public final class CudaProbe {
  private static final String CUDA_BACKEND = "org/nd4j/linalg/jcublas/JCublasBackend.class";
  private static final String JAVACPP = "org.bytedeco.javacpp.";

  /** The first check also unpacks more than a gigabyte of kernels. */
  private static final int MAX_MINUTES = 5;

  /** Empty if there is a GPU. */
  private static final Lazy<String> WHY_NO_GPU = new Lazy<>(CudaProbe::probe);

  private CudaProbe() {}

  /** Whether ND4J runs on a GPU. */
  static boolean hasGpu() {
    return whyNoGpu().isEmpty();
  }

  /** The cause and the cure, as a clause. */
  static String whyNoGpu() {
    return WHY_NO_GPU.get();
  }

  /** Refuses to go on without a GPU. */
  public static void requireGpu() {
    if (!hasGpu()) {
      throw new InputException(
          "`device=cuda` needs a GPU, but " + whyNoGpu() + "; or use `device=cpu`");
    }
  }

  /**
   * Starts ND4J, unless it runs already: on a GPU if that is allowed and works, else on the CPU.
   */
  public static synchronized void startNd4j(boolean gpuAllowed) {
    if (!hasCudaBackend() || (gpuAllowed && hasGpu())) {
      return;
    }
    ClassLoader usual = ND4JClassLoading.getNd4jClassloader();
    ND4JClassLoading.setNd4jClassloader(withoutCuda(usual));
    try {
      Nd4j.getBackend();
    } finally {
      ND4JClassLoading.setNd4jClassloader(usual);
    }
  }

  private static boolean hasCudaBackend() {
    return CudaProbe.class.getClassLoader().getResource(CUDA_BACKEND) != null;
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

  private static String probe() {
    if (!hasCudaBackend()) {
      return "this build has no CUDA backend (SPARSEFOLD_CUDA=1 adds it)";
    }
    // Where the class path is not a list of files, as inside a server, no other process can start.
    String verdict = check(Map.of()).orElseGet(() -> CudaCheck.run(cause -> {}));
    if (!verdict.isEmpty()) {
      return verdict;
    }
    // JavaCPP notes that it is newer than the CUDA bindings; that belongs in ND4J's log.
    System.getProperties().putIfAbsent(JAVACPP + "logger", "slf4j");
    return Nd4j.getEnvironment().isCPU()
        ? "ND4J was started on its CPU backend in this process"
        : "";
  }

  /** The last verdict of a {@link CudaCheck} in a new process, or none if that did not start. */
  static Optional<String> check(Map<String, String> environment) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    System.getProperties().stringPropertyNames().stream()
        .filter(
            name ->
                name.startsWith(JAVACPP)
                    || name.equals("java.io.tmpdir")
                    || name.equals("user.home"))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+SuppressFatalErrorMessage",
            CudaCheck.class.getName()));
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    builder.environment().putAll(environment);
    try {
      Process process = builder.start();
      CompletableFuture.delayedExecutor(MAX_MINUTES, TimeUnit.MINUTES)
          .execute(process::destroyForcibly);
      try (BufferedReader out = process.inputReader(StandardCharsets.UTF_8)) {
        return out.lines()
            .filter(line -> line.startsWith(CudaCheck.MARK))
            .map(line -> line.substring(CudaCheck.MARK.length()))
            .reduce((earlier, later) -> later);
      }
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
