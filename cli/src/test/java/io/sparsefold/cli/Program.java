package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A command in a process of its own, with its streams kept in files. */
record Program(Process process, Path out, Path err) {
  /** The JVM that runs the tests. */
  static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

  /** For a tiny job, which would end before the optimising compiler could pay. */
  static final String BRIEF = "-XX:TieredStopAtLevel=1";

  /** Starts a command in a folder, on this JDK and with none of the caller's JVM flags. */
  static Program start(Path folder, Map<String, String> variables, Object... command)
      throws IOException {
    Path out = Files.createTempFile(folder, "out", ".txt");
    Path err = Files.createTempFile(folder, "err", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList());
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA.*OPT.*|SPARSEFOLD_CUDA"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(variables);
    builder.directory(folder.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
    return new Program(builder.start(), out, err);
  }

  /** Waits for the end. */
  Cli finish() throws IOException, InterruptedException {
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("ended").isTrue();
      return new Cli(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
    }
  }

  /** Waits for an end that must be a success. */
  Cli succeed() throws IOException, InterruptedException {
    Cli run = finish();
    assertThat(run.exit()).as(run.err()).isZero();
    return run;
  }
}
