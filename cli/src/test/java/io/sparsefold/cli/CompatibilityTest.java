package io.sparsefold.cli;

import static io.sparsefold.cli.CommandSurface.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Baseline;
import io.sparsefold.testkit.PublicApi;
import io.sparsefold.testkit.Releases;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.factory.Nd4j;

/** Holds the code to every release that {@link ReleaseRecorder} has recorded. */
class CompatibilityTest {
  private static final String RELEASES = "io.sparsefold.testkit.Releases#all";

  /** Codes differ by rounding between processors, and between kernels. */
  private static final double TOLERANCE = 1e-3;

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource(RELEASES)
  void publicSignaturesRemain(Path release) throws IOException {
    assertThat(PublicApi.breaks(Baseline.read(release.resolve("api.txt")))).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void commandsAndOptionsRemain(Path release) throws IOException {
    Map<String, Set<String>> now = CommandSurface.options();
    Baseline.read(release.resolve("options.txt"))
        .forEach((name, options) -> assertThat(now.get(name)).as(name).containsAll(options));
  }

  @TestFactory
  List<DynamicTest> jsonFieldsRemain() throws IOException {
    return jsonChecks(folder, command -> !command.startsWith("demo"));
  }

  @ParameterizedTest
  @MethodSource("releasedCodes")
  void aModelGivesItsReleasedCodes(Path codes) {
    Path model = Path.of(codes.toString().replace(".codes.npy", ".sfm"));
    Cli.ok("encode", model, codes.resolveSibling("rows.csv"), "-o", folder.resolve("codes.npy"));
    assertThat(Tables.distance(read(folder.resolve("codes.npy")), read(codes)))
        .isLessThan(TOLERANCE);
  }

  @ParameterizedTest
  @MethodSource("releasedExports")
  void aDl4jExportGivesItsReleasedCodes(Path export) throws IOException {
    float[][] codes =
        ModelSerializer.restoreComputationGraph(export.toFile())
            .outputSingle(Nd4j.create(read(export.resolveSibling("rows.csv")).array()))
            .toFloatMatrix();
    DenseMatrix released = read(Path.of(export.toString().replace(".dl4j.zip", ".codes.npy")));
    assertThat(Tables.distance(DenseMatrix.of(codes), released)).isLessThan(TOLERANCE);
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void checkpointsAndSearchJournalsResume(Path release) throws IOException {
    copy(release, folder);
    Baseline.read(release.resolve("interrupted.txt"))
        .forEach(
            (command, files) -> {
              assertThat(files).allMatch(file -> Files.exists(folder.resolve(file)));
              assertThat(Cli.ok(words(command + " --resume", folder)).err())
                  .contains("resuming after epoch")
                  .doesNotContain("afresh");
            });
  }

  static List<Path> releasedCodes() {
    return Releases.files(".codes.npy");
  }

  static List<Path> releasedExports() {
    return Releases.files(".dl4j.zip");
  }

  /** A test for each recorded command that is chosen. */
  static List<DynamicTest> jsonChecks(Path folder, Predicate<String> chosen) throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Path release : Releases.all()) {
      Path work = Files.createDirectory(folder.resolve(release.getFileName()));
      copy(release, work);
      Map<String, Set<String>> commands = Baseline.read(release.resolve("json.txt"));
      for (String command : commands.keySet().stream().filter(chosen).toList()) {
        tests.add(
            dynamicTest(
                command,
                () ->
                    assertThat(CommandSurface.lostFields(command, commands.get(command), work))
                        .as("fields lost from: %s", command)
                        .isEmpty()));
      }
    }
    return tests;
  }

  /** Fills a folder with a release's files, and the other inputs of its commands. */
  static void copy(Path release, Path folder) throws IOException {
    for (String name : new Tables(release).names()) {
      Files.copy(release.resolve(name), folder.resolve(name));
    }
    CommandSurface.writeFolders(folder);
  }

  private static DenseMatrix read(Path file) {
    return new Tables(file.getParent()).read(file.getFileName().toString());
  }
}
