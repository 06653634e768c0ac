package io.sparsefold.benchmarks;

import io.sparsefold.cli.Main;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A build of Sparsefold: this one, or an earlier one that serves as a peer. */
record Build(String classPath) {
  static Build current() {
    return new Build(System.getProperty("java.class.path"));
  }

  /** The build in a checkout whose launcher has run. */
  static Build in(Path checkout) throws IOException {
    Path libraries = checkout.resolve("cli/target/classpath.txt");
    if (!Files.exists(libraries)) {
      throw new InputException(checkout + ": is not a built checkout: run its ./sparsefold once");
    }
    return new Build(
        checkout.resolve("cli/target/sparsefold-cli.jar")
            + File.pathSeparator
            + Files.readString(libraries).strip());
  }

  /** Runs a command that writes a model, on one thread, unless the model is there already. */
  void make(Path model, Object... arguments) throws IOException, InterruptedException {
    if (Files.exists(model) && Files.exists(timeFile(model))) {
      return;
    }
    System.err.println("making " + model);
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(Jvm.likeThis().flags());
    command.addAll(List.of("-cp", classPath, Main.class.getName()));
    Arrays.stream(arguments).map(Object::toString).forEach(command::add);
    command.addAll(List.of("-o", model.toString(), "--threads", "1", "--quiet"));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("OMP_NUM_THREADS", "1");
    Process process = builder.start();
    Duration used = Duration.ZERO;
    while (!process.waitFor(20, TimeUnit.MILLISECONDS)) {
      used = process.info().totalCpuDuration().orElse(used);
    }
    if (process.exitValue() != 0) {
      throw new IOException("making " + model + " exited with " + process.exitValue());
    }
    Files.writeString(timeFile(model), Double.toString(used.toMillis() / 1e3));
  }

  /** The processor time of the whole command that made a model. */
  static double seconds(Path model) throws IOException {
    return Double.parseDouble(Files.readString(timeFile(model)));
  }

  /** Work that codes rows with this build's exact solver, in this JVM. */
  Runnable exactCoding(Path model, DenseMatrix rows)
      throws IOException, ReflectiveOperationException {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    ClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    Class<?> models = loader.loadClass(Model.class.getName());
    Method of = loader.loadClass(ExactEncoder.class.getName()).getMethod("of", models);
    Object encoder = of.invoke(null, models.getMethod("load", Path.class).invoke(null, model));
    Method encode = of.getReturnType().getMethod("encode", float[][].class);
    return () -> {
      try {
        encode.invoke(encoder, (Object) rows.array());
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    };
  }

  private static Path timeFile(Path model) {
    return model.resolveSibling(model.getFileName() + ".seconds");
  }
}
