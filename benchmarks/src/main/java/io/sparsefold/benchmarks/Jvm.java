package io.sparsefold.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Another JVM on this one's class path. */
record Jvm(List<String> flags) {
  static Jvm likeThis() {
    return new Jvm(ManagementFactory.getRuntimeMXBean().getInputArguments());
  }

  Jvm with(String flag) {
    List<String> more = new ArrayList<>(flags);
    more.add(flag);
    return new Jvm(more);
  }

  Jvm withoutVectorApi() {
    return new Jvm(flags.stream().filter(flag -> !flag.contains("jdk.incubator.vector")).toList());
  }

  /** Runs a main class to its end, and returns the lines that it printed. */
  List<String> run(Class<?> main, Object... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Arrays.stream(arguments).map(Object::toString).forEach(command::add);
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    List<String> lines = process.inputReader(UTF_8).lines().toList();
    if (process.waitFor() != 0) {
      throw new IOException(main.getName() + " exited with " + process.exitValue());
    }
    return lines;
  }
}
