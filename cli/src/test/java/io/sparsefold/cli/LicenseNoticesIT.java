package io.sparsefold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The distribution archive says under which licence each of its libraries stands. */
class LicenseNoticesIT {
  private static FileSystem archive;
  private static Path licenses;
  private static List<Path> libraries;

  @BeforeAll
  static void open() throws IOException {
    archive = FileSystems.newFileSystem(Path.of(System.getProperty("distribution")));
    Path home = list(archive.getPath("/")).get(0);
    licenses = home.resolve("licenses");
    libraries =
        list(home.resolve("lib")).stream()
            .filter(jar -> !jar.getFileName().toString().startsWith("sparsefold-"))
            .toList();
  }

  @AfterAll
  static void close() throws IOException {
    archive.close();
  }

  @Test
  void everyLibraryIsListedWithItsLicence() throws IOException {
    List<String> listed =
        Files.readAllLines(licenses.resolve("THIRD-PARTY.txt"), UTF_8).stream()
            .filter(line -> line.strip().startsWith("(") && !line.contains("(Unknown license)"))
            .map(line -> line.replaceAll(".*\\([\\w.-]+:([\\w.-]+):([\\w.-]+) - .*", "$1-$2"))
            .toList();
    assertThat(libraries)
        .isNotEmpty()
        .allMatch(jar -> listed.stream().anyMatch(jar.getFileName().toString()::startsWith));
  }

  @Test
  void everyNoticeInALibraryIsAlsoBesideIt() throws IOException {
    int notices = 0;
    for (Path jar : libraries) {
      Path folder = licenses.resolve(jar.getFileName().toString().replaceAll("\\.jar$", "-jar"));
      try (FileSystem zip = FileSystems.newFileSystem(jar);
          Stream<Path> entries = Files.walk(zip.getPath("/"))) {
        for (Path entry : entries.filter(Files::isRegularFile).toList()) {
          if (entry.toString().matches("(.*/)?(LICENSE|NOTICE|COPYING)(\\.txt|\\.md)?")) {
            assertThat(Files.readAllBytes(folder.resolve(entry.toString().substring(1))))
                .isEqualTo(Files.readAllBytes(entry));
            notices++;
          }
        }
      }
    }
    assertThat(notices).isPositive();
  }

  private static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }
}
