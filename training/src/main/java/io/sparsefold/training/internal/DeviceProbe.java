package io.sparsefold.training.internal;

import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Tensor;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Finds out, once, whether a {@link Processor} is there and can compute. It asks in a process of
 * its own, since a broken driver can end the process, and ND4J chooses its backend once and for
 * all.
 */
final class DeviceProbe {
  /** Begins each line that is a verdict. The last one holds. */
  private static final String MARK = "verdict:";

  /** CUDA's first check also unpacks more than a gigabyte of kernels. */
  private static final int MAX_MINUTES = 5;

  private static final Map<Processor, String> FAULTS = new ConcurrentHashMap<>();

  private DeviceProbe() {}

  /** Why it cannot be used and what to do about it, as a clause, or nothing if it can. */
  static String fault(Processor processor) {
    if (processor == Processor.CUDA && !CudaProbe.isBuiltIn()) {
      return "this build has no CUDA backend (SPARSEFOLD_CUDA=1 adds it)";
    }
    // Where the class path is not a list of files, as inside a server, no other process can start.
    return FAULTS.computeIfAbsent(
        processor, it -> apart(it, Map.of()).orElseGet(() -> verdict(it, cause -> {})));
  }

  /** Prints the verdict and, before each step that may end the process, what that would mean. */
  public static void main(String[] args) {
    PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    Consumer<String> say = verdict -> out.println(System.lineSeparator() + MARK + verdict);
    say.accept(verdict(Processor.valueOf(args[0]), say));
    // Shutdown hooks delete temporary files, but on a broken driver they may hang.
    CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS)
        .execute(() -> Runtime.getRuntime().halt(0));
    System.exit(0);
  }

  /** The last verdict of a new process, or none if that did not start. */
  static Optional<String> apart(Processor processor, Map<String, String> environment) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    System.getProperties().stringPropertyNames().stream()
        .filter(
            name -> name.matches("org\\.bytedeco\\.javacpp\\..*|java\\.io\\.tmpdir|user\\.home"))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+SuppressFatalErrorMessage"));
    command.addAll(List.of(DeviceProbe.class.getName(), processor.name()));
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
            .filter(line -> line.startsWith(MARK))
            .map(line -> line.substring(MARK.length()))
            .reduce((earlier, later) -> later);
      }
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static String verdict(Processor processor, Consumer<String> ifItEnds) {
    String api = processor.isOpenCl() ? "OpenCL" : "CUDA";
    ifItEnds.accept(api + "'s driver crashed or hung when asked for its devices: reinstall it");
    String absence = processor.absence();
    if (!absence.isEmpty()) {
      return absence;
    }
    String cure = processor.isOpenCl() ? "update its driver" : CudaProbe.cure();
    UnaryOperator<String> failure =
        cause -> "%s failed a test operation (%s): %s".formatted(api, cause, cure);
    ifItEnds.accept(failure.apply("it crashed or hung"));
    try (Engine<?> engine = processor.engine(1 << 20, 1)) {
      float energy = energy(engine, -3, 4);
      return Math.abs(energy - 25) < 1e-3 ? "" : failure.apply("it gave " + energy + " for 25");
    } catch (RuntimeException | LinkageError e) {
      Throwable root = e;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      return failure.apply(String.valueOf(root.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static <M> float energy(Engine<M> engine, float... row) {
    Tensor input = Tensor.input(1, row.length);
    M result = engine.upload(new float[1]);
    engine
        .compile(List.of(input), List.of(input.abs().dot(input.abs())))
        .run(List.of(engine.upload(row)), List.of(result));
    return engine.download(result)[0];
  }
}
