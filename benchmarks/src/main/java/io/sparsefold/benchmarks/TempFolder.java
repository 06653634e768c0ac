package io.sparsefold.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A folder of files for another process, which is removed afterwards. */
record TempFolder(Path folder) implements AutoCloseable {
  static TempFolder in(Path parent) throws IOException {
    return new TempFolder(Files.createTempDirectory(parent, "scratch"));
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(folder);
  }
}
