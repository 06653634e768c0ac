package io.sparsefold.core.internal.kernels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sparsefold.core.internal.ChildJvm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class KernelProviderTest {
  @Test
  void aJvmThatWouldEmulateVectorsGetsScalarKernels() throws IOException {
    assumeTrue(Kernels.LANES > 1);
    for (String flags :
        List.of(
            "-XX:-UseFMA",
            "-Xint",
            "-XX:-UseCompiler",
            "-XX:TieredStopAtLevel=1",
            "-XX:TieredStopAtLevel=3",
            "-XX:CompilationMode=quick-only",
            "-XX:+UnlockExperimentalVMOptions -XX:-EnableVectorSupport")) {
      assertThat(lanes(flags)).as(flags).isEqualTo(1);
    }
  }

  @Test
  void otherJvmsKeepTheVectorKernels() throws IOException {
    assumeTrue(Kernels.LANES > 1);
    for (String flags :
        List.of("-XX:-TieredCompilation", "--limit-modules=java.base,jdk.incubator.vector")) {
      assertThat(lanes(flags)).as(flags).isGreaterThan(1);
    }
  }

  private static int lanes(String flags) throws IOException {
    List<String> all = new ArrayList<>(List.of(flags.split(" ")));
    all.add("--add-modules=jdk.incubator.vector");
    return Integer.parseInt(ChildJvm.start(all, PrintLanes.class).inputReader(UTF_8).readLine());
  }

  static final class PrintLanes {
    public static void main(String[] arguments) {
      System.out.println(Kernels.LANES);
    }
  }
}
