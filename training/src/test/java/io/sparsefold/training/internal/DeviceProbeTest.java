package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sparsefold.opencl.internal.OpenClDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The probe against stand-ins for the drivers, which gcc builds. */
class DeviceProbeTest {
  private static final String DRIVER =
      """
      #include <stdlib.h>
      void *clGetExtensionFunctionAddress(const char *name) { abort(); }
      int cuInit(unsigned flags) { if (INIT < 0) abort(); return INIT; }
      int cuDeviceGetCount(int *count) { *count = 2; return 0; }
      int cuDeviceGet(int *device, int index) { *device = index; return 0; }
      int cuDeviceGetAttribute(int *value, int attribute, int device) {
        int capability = device == 0 ? 75 : SECOND;
        *value = attribute == 75 ? capability / 10 : attribute == 76 ? capability % 10 : -1;
        return 0;
      }
      """;

  @TempDir Path folder;

  @BeforeEach
  void needsLinux() {
    assumeTrue(System.getProperty("os.name").equals("Linux"), "the stand-ins are Linux libraries");
    assumeTrue(!Files.exists(Path.of("/proc/driver/nvidia")), "a real driver would be found too");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 90, GPU 1 has compute capability 9.0",
    "0, 35, GPU 1 has compute capability 3.5",
    "100, 80, finds no GPU",
    "803, 80, did not start (error 803)",
    "-1, 80, driver crashed"
  })
  void aDriverThatCannotServeIsNamed(int init, int second, String cause) throws Exception {
    compile("libcuda.so.1", "-DINIT=" + init, "-DSECOND=" + second);

    assertThat(verdict()).contains(cause);
  }

  @Test
  void eachMissingLibraryIsNamedAndTheRestMustPassATestOperation() throws Exception {
    assertThat(verdict()).contains("lacks libcuda.so.1", "install NVIDIA's driver");

    Path standIn = compile("libcuda.so.1", "-DINIT=0", "-DSECOND=89");
    for (String name : List.of("libcudart.so.11.0", "libcublas.so.11", "libcublasLt.so.11")) {
      Files.copy(standIn, folder.resolve(name));
    }
    assertThat(verdict()).contains("lacks libcusolver.so.11: install the CUDA 11.6 toolkit");

    Files.copy(standIn, folder.resolve("libcusolver.so.11"));
    assertThat(verdict()).contains("failed a test operation");
  }

  @Test
  void anOpenClDriverThatCrashesDoesNotEndThisProcess() throws Exception {
    assumeTrue(!OpenClDevice.all().isEmpty(), "needs OpenCL's loader");
    Files.writeString(
        folder.resolve("broken.icd"), compile("broken.so", "-DINIT=0", "-DSECOND=0") + "\n");

    assertThat(
            DeviceProbe.apart(Processor.DISCRETE_GPU, Map.of("OCL_ICD_VENDORS", folder.toString()))
                .orElseThrow())
        .contains("OpenCL's driver crashed");
  }

  private String verdict() {
    return DeviceProbe.apart(Processor.CUDA, Map.of("LD_LIBRARY_PATH", folder.toString()))
        .orElseThrow();
  }

  private Path compile(String name, String init, String second) throws Exception {
    Path source = Files.writeString(folder.resolve("driver.c"), DRIVER);
    Path library = folder.resolve(name);
    Process gcc;
    try {
      gcc =
          new ProcessBuilder(
                  "gcc",
                  "-shared",
                  "-fPIC",
                  init,
                  second,
                  "-o",
                  library.toString(),
                  source.toString())
              .start();
    } catch (IOException e) {
      return Assumptions.abort("gcc is not installed");
    }
    assertThat(gcc.waitFor()).isZero();
    return library;
  }
}
