package io.sparsefold.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.Npy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Runs a task of {@code peers.py} in a process of its own, on a fixed number of threads. */
record PythonPeer(Bench bench, int threads) {
  private static final int LIBRARY_MISSING = 3;

  /** What the peer measured, its version and settings, and its answer. */
  record Outcome(double seconds, String description, DenseMatrix answer) {}

  /** The outcome, or none if Python or the task's library is missing. */
  Optional<Outcome> run(String task, Map<String, ? extends Matrix> inputs, double... numbers)
      throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.in(bench.cache())) {
      Path folder = scratch.folder();
      inputs.forEach(
          (name, matrix) ->
              AtomicFile.write(folder.resolve(name + ".npy"), out -> Npy.write(out, matrix)));
      for (String script : List.of("peers.py", "autoencoder.py")) {
        try (InputStream text = PythonPeer.class.getResourceAsStream(script)) {
          Files.copy(text, folder.resolve(script));
        }
      }
      List<String> command =
          new ArrayList<>(
              List.of(bench.python(), "-B", folder + "/peers.py", task, folder.toString()));
      Arrays.stream(numbers).mapToObj(Double::toString).forEach(command::add);
      List<String> lines = execute(command).orElse(null);
      if (lines == null) {
        return Optional.empty();
      }
      try (InputStream answer = Files.newInputStream(folder.resolve("answer.npy"))) {
        return Optional.of(
            new Outcome(Double.parseDouble(lines.get(0)), lines.get(1), Npy.readMatrix(answer)));
      }
    }
  }

  private Optional<List<String>> execute(List<String> command)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    for (String library : List.of("OMP", "OPENBLAS", "MKL")) {
      builder.environment().put(library + "_NUM_THREADS", Integer.toString(threads));
    }
    Process process;
    try {
      process = builder.start();
    } catch (IOException noSuchPython) {
      return Optional.empty();
    }
    List<String> lines = process.inputReader(UTF_8).lines().toList();
    int status = process.waitFor();
    if (status != 0 && status != LIBRARY_MISSING) {
      throw new IOException(String.join(" ", command) + " exited with " + status);
    }
    return status == 0 ? Optional.of(lines) : Optional.empty();
  }
}
