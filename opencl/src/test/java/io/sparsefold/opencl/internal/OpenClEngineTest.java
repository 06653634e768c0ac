package io.sparsefold.opencl.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sparsefold.core.InputException;
import io.sparsefold.models.internal.tensor.Tensor;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class OpenClEngineTest {
  private static final Path OCLGRIND = Path.of("/usr/lib/oclgrind/liboclgrind-rt-icd.so");

  static Stream<Arguments> cases() {
    return KernelCheck.cases().entrySet().stream()
        .map(it -> Arguments.of(it.getKey(), it.getValue()));
  }

  /** The second run would show what the first left in a buffer. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void aKernelAgreesWithDoublePrecision(String name, List<Tensor> results) {
    assertThat(KernelCheck.faults(device(), name, results, 2)).isEmpty();
  }

  @Test
  void rowsAreSelectedOnTheDevice() {
    assertThat(KernelCheck.selectionFaults(device())).isEmpty();
  }

  @Test
  void anUploadOfManyPartsComesBackWhole() {
    Random random = new Random(1);
    float[][] rows =
        Stream.generate(() -> KernelCheck.gaussian(100_003, random))
            .limit(7)
            .toArray(float[][]::new);
    try (OpenClEngine engine = new OpenClEngine(device())) {
      OpenClEngine.Buffer sent =
          CompletableFuture.supplyAsync(() -> engine.send(rows)).join().get();

      for (int row = 0; row < rows.length; row++) {
        assertThat(engine.download(engine.rows(sent, row, row + 1))).isEqualTo(rows[row]);
      }
    }
  }

  @Test
  void resultsMayOverwriteTheInputs() {
    Tensor a = Tensor.input(1, 2);
    Tensor b = Tensor.input(1, 2);
    try (OpenClEngine engine = new OpenClEngine(device())) {
      List<OpenClEngine.Buffer> both =
          List.of(engine.upload(new float[] {1, 2}), engine.upload(new float[] {3, 4}));

      engine.compile(List.of(a, b), List.of(b, a)).run(both, both);

      assertThat(both.stream().map(engine::download))
          .containsExactly(new float[] {3, 4}, new float[] {1, 2});
    }
  }

  @Test
  void aFailureOfTheDeviceIsNamed() {
    OpenClDevice device = device();

    assertThatThrownBy(() -> device.memory(1L << 50, null))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(device.name, "lower `batchSize`");
  }

  /** Oclgrind prints each race and stray access. It must be the process's driver from the start. */
  @Test
  void oclgrindFindsNoRaceAndNoStrayAccess(@TempDir Path folder) throws Exception {
    assumeTrue(Files.exists(OCLGRIND), "needs Oclgrind");
    Files.writeString(folder.resolve("oclgrind.icd"), OCLGRIND + "\n");
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            KernelCheck.class.getName());
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA.*OPT.*"));
    builder
        .environment()
        .putAll(
            Map.of(
                "OCL_ICD_VENDORS",
                folder.toString(),
                "OCLGRIND_DATA_RACES",
                "1",
                "OCLGRIND_UNIFORM_WRITES",
                "1",
                "OCLGRIND_CHECK_API",
                "1"));
    Process process = builder.redirectErrorStream(true).start();

    assertThat(process.inputReader(StandardCharsets.UTF_8).lines())
        .containsExactly("ok: the kernels agree with double precision on Oclgrind Simulator");
    assertThat(process.waitFor()).isZero();
  }

  private static OpenClDevice device() {
    assumeFalse(OpenClDevice.all().isEmpty(), "needs an OpenCL platform, such as PoCL");
    return OpenClDevice.all().get(0);
  }
}
