package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.factory.Nd4j;

/** Opens the files that each release stored, and holds them to what that release gave for them. */
class CompatibilityTest {
  /** A folder for each release, which record.sh wrote and which is never edited. */
  static final Path RELEASES = Path.of("src/test/resources/releases");

  /** Results differ by rounding between processors, and between kernels. */
  private static final double TOLERANCE = 1e-3;

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource
  void aModelGivesItsCodes(Path codes) {
    String exact = codes.toString().endsWith(".exact.npy") ? "--exact" : "--quiet";
    Cli.ok("encode", model(codes), rows(codes), "-o", folder.resolve("codes.npy"), exact);

    assertClose(read(folder.resolve("codes.npy")).array(), codes);
  }

  static List<Path> aModelGivesItsCodes() throws IOException {
    return files(".npy");
  }

  @ParameterizedTest
  @MethodSource
  void aModelGivesItsErrors(Path scores) throws IOException {
    Path now = folder.resolve("scores.csv");
    Cli.ok("encode", model(scores), rows(scores), "--scores", now);

    assertThat(numbers(now, "error")).containsExactly(numbers(scores, "error"), within(TOLERANCE));
  }

  static List<Path> aModelGivesItsErrors() throws IOException {
    return files(".scores.csv");
  }

  @ParameterizedTest
  @MethodSource
  void aPredictorGivesItsPredictions(Path released) throws IOException {
    Path now = folder.resolve("predictions.csv");
    Cli.ok("predict", model(released), rows(released), "-o", now);

    assertThat(column(now, "predicted")).isEqualTo(column(released, "predicted"));
    assertThat(numbers(now, "confidence"))
        .containsExactly(numbers(released, "confidence"), within(TOLERANCE));
  }

  static List<Path> aPredictorGivesItsPredictions() throws IOException {
    return files(".predictions.csv");
  }

  @ParameterizedTest
  @MethodSource
  void aDl4jExportGivesItsCodes(Path export) throws IOException {
    float[][] codes =
        ModelSerializer.restoreComputationGraph(export.toFile())
            .outputSingle(Nd4j.create(read(rows(export)).array()))
            .toFloatMatrix();

    assertClose(codes, sibling(export, ".codes.npy"));
  }

  static List<Path> aDl4jExportGivesItsCodes() throws IOException {
    return files(".dl4j.zip");
  }

  @ParameterizedTest
  @MethodSource
  void aNewOnnxExportCanReplaceTheReleasedOne(Path released) throws OrtException {
    Path now = folder.resolve("model.onnx");
    Cli.ok("export", model(released), "--format", "onnx", "-o", now);

    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    for (Path export : List.of(released, now)) {
      try (OrtSession session = runtime.createSession(export.toString());
          OnnxTensor rows = OnnxTensor.createTensor(runtime, read(rows(released)).array());
          OrtSession.Result result = session.run(Map.of("rows", rows))) {
        assertClose(
            (float[][]) result.get("codes").orElseThrow().getValue(),
            sibling(released, ".codes.npy"));
      }
    }
  }

  static List<Path> aNewOnnxExportCanReplaceTheReleasedOne() throws IOException {
    return files(".onnx");
  }

  @ParameterizedTest
  @MethodSource
  void checkpointsAndSearchJournalsStartFullRuns(Path commands) throws IOException {
    Path release = commands.getParent();
    for (String name : new Tables(release).names()) {
      Files.copy(release.resolve(name), folder.resolve(name));
    }

    for (String command : Files.readAllLines(commands)) {
      assertThat(Cli.refused(Cli.words(command, folder))).contains("earlier version", "--resume");
      assertThat(Cli.ok(Cli.words(command + " --resume", folder)).err())
          .contains("the checkpoint is from an earlier version, so its weights start a full run");
    }
    assertThat(new Tables(folder).names())
        .noneMatch(name -> name.matches(".*\\.(checkpoint|search).*"));
  }

  static List<Path> checkpointsAndSearchJournalsStartFullRuns() throws IOException {
    return files("interrupted.txt");
  }

  @Test
  void aResourceLoadsAndADamagedStreamIsRefused() throws IOException {
    Path file = RELEASES.resolve("0.1.0/fold-reference.sfm");
    Model model = Model.load(getClass(), "/releases/0.1.0/fold-reference.sfm");
    assertThat(model.dictionary()).isDeepEqualTo(Model.load(file).dictionary());
    assertThat(model.storedRows()).isPositive();
    assertThat(model.encoderInfo().orElseThrow().graph()).isEqualTo(GraphMode.REFERENCE);

    byte[] bytes = Files.readAllBytes(file);
    byte[] flipped = bytes.clone();
    flipped[300] ^= 1;
    for (byte[] bad : List.of(new byte[0], Arrays.copyOf(bytes, bytes.length / 2), flipped)) {
      assertThatThrownBy(() -> Model.load(new ByteArrayInputStream(bad)))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("the stream: is not a usable model");
    }
    assertThatThrownBy(() -> Model.load(getClass(), "none.sfm"))
        .hasMessageContaining("none.sfm: no such resource");
  }

  /** The files of all releases whose names end with the suffix. */
  static List<Path> files(String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(RELEASES)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    }
  }

  private static Path sibling(Path file, String suffix) {
    return file.resolveSibling(file.getFileName().toString().replaceFirst("\\..*", suffix));
  }

  private static Path model(Path result) {
    return sibling(result, ".sfm");
  }

  private static Path rows(Path result) {
    return result.resolveSibling("rows.csv");
  }

  private static DenseMatrix read(Path file) {
    return new Tables(file.getParent()).read(file.getFileName().toString());
  }

  private static void assertClose(float[][] codes, Path released) {
    assertThat(Tables.distance(DenseMatrix.of(codes), read(released))).isLessThan(TOLERANCE);
  }

  private static List<String> column(Path table, String name) throws IOException {
    List<String> lines = Files.readAllLines(table);
    int place = List.of(lines.get(0).split(",")).indexOf(name);
    return lines.stream().skip(1).map(line -> line.split(",", -1)[place]).toList();
  }

  private static double[] numbers(Path table, String name) throws IOException {
    return column(table, name).stream().mapToDouble(Double::parseDouble).toArray();
  }
}
