package io.sparsefold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The jars of {@code sparsefold-models}, as a modular application uses them. */
class ModulePathIT {
  private static final Path JARS =
      Path.of("../models/target/examples/encode/target/dependency").toAbsolutePath();
  private static final Path RELEASE = Path.of("src/test/resources/releases/0.1.0").toAbsolutePath();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"simd", "core", "models"})
  void everyPackageIsExportedAndInternalOnesOnlyToSparsefold(String name) {
    ModuleDescriptor module =
        ModuleFinder.of(JARS).find("io.sparsefold." + name).orElseThrow().descriptor();
    assertThat(module.isAutomatic()).isFalse();
    assertThat(module.exports())
        .allMatch(export -> export.isQualified() == export.source().contains(".internal"))
        .extracting(ModuleDescriptor.Exports::source)
        .as("the exports in %s/src/main/module", name)
        .containsExactlyInAnyOrderElementsOf(module.packages());
  }

  @Test
  void aModularApplicationEncodesWithAndWithoutTheVectorApi() throws Exception {
    String body =
        """
        var encoder = io.sparsefold.models.Model.load(java.nio.file.Path.of(files[0])).encoder();
        for (float value : encoder.encode(new float[] {%s}).toArray()) {
          System.out.println(value);
        }
        """
            .formatted(
                Files.readAllLines(RELEASE.resolve("rows.csv")).get(1).replace(",", "f,") + "f");
    assertThat(compile(body)).doesNotContain("error");
    float[] expected = new Tables(RELEASE).read("fold.codes.npy").row(0);

    for (String flag : List.of("--add-modules=jdk.incubator.vector", "-Dnothing")) {
      Cli run =
          Program.start(
                  folder,
                  Map.of(),
                  Program.JAVA,
                  flag,
                  "--module-path=" + JARS + File.pathSeparator + folder.resolve("classes"),
                  "--module=app/app.App",
                  RELEASE.resolve("fold.sfm"))
              .succeed();
      double[] code = run.out().lines().mapToDouble(Double::parseDouble).toArray();
      assertThat(code).hasSameSizeAs(expected);
      for (int k = 0; k < code.length; k++) {
        assertThat(Math.abs(code[k] - expected[k])).isLessThan(1e-4);
      }
      assertThat(run.err().contains("--add-modules")).isEqualTo(!flag.contains("vector"));
    }
  }

  @Test
  void aModularApplicationCannotNameAnInternalType() throws IOException {
    assertThat(compile("io.sparsefold.models.internal.Problem problem;")).contains("not visible");
  }

  /** Compiles a module whose main method has this body, and gives the compiler's messages. */
  private String compile(String body) throws IOException {
    Path descriptor =
        Files.writeString(
            folder.resolve("module-info.java"), "module app { requires io.sparsefold.models; }");
    Path source =
        Files.writeString(
            folder.resolve("App.java"),
            "package app; public class App { public static void main(String[] files) { %s } }"
                .formatted(body));
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    ToolProvider.getSystemJavaCompiler()
        .run(
            null,
            messages,
            messages,
            "--module-path=" + JARS,
            "-d",
            folder.resolve("classes").toString(),
            descriptor.toString(),
            source.toString());
    return messages.toString(UTF_8);
  }
}
