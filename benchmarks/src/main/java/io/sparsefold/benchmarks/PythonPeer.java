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

/**
 * Runs a Python script, such as a task of {@code peers.py}, in a process of its own, on a fixed
 * number of threads.
 */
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
      List<Object> arguments = new ArrayList<>(List.of(task, folder));
      Arrays.stream(numbers).forEach(arguments::add);
      List<String> lines = script("peers.py", arguments.toArray()).orElse(null);
      if (lines == null) {
        return Optional.empty();
      }
      try (InputStream answer = Files.newInputStream(folder.resolve("answer.npy"))) {
        return Optional.of(
            new Outcome(Double.parseDouble(lines.get(0)), lines.get(1), Npy.readMatrix(answer)));
      }
    }
  }

  /** The lines that one of the scripts prints, or none if Python or its library is missing. */
  Optional<List<String>> script(String name, Object... arguments)
      throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.in(bench.cache());
        InputStream script = PythonPeer.class.getResourceAsStream(name)) {
      Path copy = scratch.folder().resolve(name);
      Files.copy(script, copy);
      List<String> command = new ArrayList<>(List.of(bench.python(), copy.toString()));
      Arrays.stream(arguments).map(Object::toString).forEach(command::add);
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
        throw new IOException(name + " " + arguments[0] + " exited with " + status);
      }
      return status == 0 ? Optional.of(lines) : Optional.empty();
    }
  }
}
