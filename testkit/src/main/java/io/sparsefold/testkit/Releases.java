package io.sparsefold.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The baselines and saved files of past releases: a folder for each, in the module under test. */
public final class Releases {
  /** The system property that names the version to record. It enables the recorders. */
  public static final String RECORD = "sparsefold.record";

  private static final Path ROOT = Path.of("src/test/resources/releases");

  private Releases() {}

  /** Each release's folder. */
  public static List<Path> all() {
    return list(ROOT, "");
  }

  /** The files of all releases whose names end with the suffix. */
  public static List<Path> files(String suffix) {
    return all().stream().flatMap(release -> list(release, suffix).stream()).toList();
  }

  /** Creates the folder of the release being recorded. A release is recorded only once. */
  public static Path create() throws IOException {
    return Files.createDirectory(Files.createDirectories(ROOT).resolve(System.getProperty(RECORD)));
  }

  private static List<Path> list(Path folder, String suffix) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
