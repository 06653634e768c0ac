package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The root launcher, in a small checkout where scripts stand in for Maven and Java. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path folder;
  private Path checkout;
  private final Map<String, String> variables = new HashMap<>();

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = folder.toRealPath().resolve("a checkout");
    for (String file : List.of("sparsefold", "cli/src/main/dist/bin/jvm.sh")) {
      Files.createDirectories(checkout.resolve(file).getParent());
      Files.copy(Path.of("..", file), checkout.resolve(file), StandardCopyOption.COPY_ATTRIBUTES);
    }
    Files.createDirectories(checkout.resolve("core/src/main"));
    tool("java", "printf '%s\\n' \"$@\"");
    tool(
        "mvn",
        """
        echo "$*" >> builds; echo chatter; sleep 0.1
        mkdir -p core/target cli/target; touch core/target/core.jar cli/target/sparsefold-cli.jar
        printf %s "$PWD/core/target/core.jar" > cli/target/classpath.txt
        """);
    variables.put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
    variables.put("JAVA_HOME", folder.toString());
  }

  @Test
  void twoAtOnceBuildOnceAndQuietly() throws Exception {
    for (Program program : List.of(launch(), launch())) {
      Cli run = program.succeed();
      assertThat(run.err()).isEmpty();
      assertThat(run.out()).doesNotContain("chatter").endsWith("Main\ninfo\nmy file\n");
    }
    assertThat(builds()).hasSize(1);
  }

  @Test
  void buildsAgainOnlyAfterAChange() throws Exception {
    launch().succeed();
    launch().succeed();
    assertThat(builds()).hasSize(1);

    Path source = Files.createFile(checkout.resolve("core/src/main/New.java"));
    Files.setLastModifiedTime(source, FileTime.fromMillis(System.currentTimeMillis() + 2000));
    launch().succeed();
    assertThat(builds()).hasSize(2).noneMatch(line -> line.contains("-Pcuda"));
  }

  @Test
  void askingForCudaBuildsItsProfile() throws Exception {
    launch().succeed();
    variables.put("SPARSEFOLD_CUDA", "1");
    launch().succeed();
    assertThat(builds()).hasSize(2).last().asString().contains("-Pcuda");
  }

  @Test
  void usersFlagsComeLastAndLinksAreFollowed() throws Exception {
    Path link =
        Files.createSymbolicLink(folder.resolve("bin/link"), Path.of("../a checkout/sparsefold"));
    variables.put("JAVA_OPTS", "-Xmx1g -Dname=*");
    assertThat(Program.start(folder, variables, link).succeed().out())
        .containsSubsequence("jvm.options", "-Xmx1g\n-Dname=*\n-cp\n" + checkout);
  }

  @Test
  void aFailedBuildShowsItsErrors() throws Exception {
    tool("mvn", "echo '[INFO] chatter'; echo '[ERROR] Main.java: missing ;'; exit 1");
    Cli run = launch().finish();
    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.err()).contains("missing ;", "build.log").doesNotContain("chatter");
  }

  @Test
  void onlyAnEarlySkylakeServerIsToldToUseAvx512() throws Exception {
    assertThat(earlySkylake("GenuineIntel", 85, 4, "fma avx2 avx512f avx512dq")).isTrue();
    assertThat(earlySkylake("GenuineIntel", 85, 7, "fma avx2 avx512f avx512dq")).isFalse();
    assertThat(earlySkylake("GenuineIntel", 85, 4, "fma avx2")).isFalse();
    assertThat(earlySkylake("GenuineIntel", 94, 3, "fma avx2")).isFalse();
    assertThat(earlySkylake("AuthenticAMD", 85, 1, "fma avx2 avx512f")).isFalse();
  }

  @Test
  void theBuildMakesTheOneClassArchive() throws Exception {
    tool(
        "java",
        """
    for flag; do case $flag in
      -XX:DumpLoadedClassList=*) seq 200 > "${flag#*=}" ;;
      -XX:SharedArchiveFile=*) [ -s "${flag#*=}" ] && echo shared || echo made | tee -a "$0.log" > "${flag#*=}" ;;
    esac done
    """);
    for (int build = 1; build <= 2; build++) {
      assertThat(launch().succeed().out()).isEqualTo("shared\n");
      assertThat(launch().succeed().out()).isEqualTo("shared\n");
      assertThat(Files.readAllLines(folder.resolve("bin/java.log"))).hasSize(build);
      assertThat(checkout.resolve("cli/target").toFile().list())
          .containsExactlyInAnyOrder("classes.jsa", "classpath.txt", "sparsefold-cli.jar");
      Files.delete(checkout.resolve("core/target/core.jar"));
    }
  }

  @Test
  void theLauncherBecomesTheJvmAndHasNoOtherProcess() throws Exception {
    tool("java", "case $* in *info*) exec sleep 60 ;; esac");
    Process process = launch().process();
    try {
      while (process.isAlive() && !process.info().command().orElse("").endsWith("sleep")) {
        Thread.sleep(10);
      }
      assertThat(process.isAlive()).isTrue();
      assertThat(process.descendants()).isEmpty();
    } finally {
      process.destroyForcibly();
    }
  }

  /** On the real JVM, which would print its warning and its flags on standard output. */
  @Test
  void theJvmsWarningsGoToStandardError() throws Exception {
    Path options = Path.of("src/main/dist/bin/jvm.options").toAbsolutePath();
    Cli run =
        Program.start(
                folder,
                Map.of(),
                Program.JAVA,
                "@" + options,
                "-Xshare:off",
                "-XX:+UseSerialGC",
                "-Xmx32m",
                "-XX:MaxNewSize=64m",
                "-XX:+PrintCommandLineFlags",
                "-version")
            .succeed();
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("NewSize", "[warning]", "-XX:+UseSerialGC");
  }

  private boolean earlySkylake(String vendor, int model, int stepping, String flags)
      throws Exception {
    String processor =
        "processor\t: 0\nvendor_id\t: %s\ncpu family\t: 6\nmodel\t\t: %d\nmodel name\t: Xeon\nstepping\t: %d\nflags\t\t: %s\n\n";
    Path cpuinfo =
        Files.writeString(
            folder.resolve("cpuinfo"),
            processor.formatted(vendor, model, stepping, flags).repeat(2));
    Path script = checkout.resolve("cli/src/main/dist/bin/jvm.sh");
    return Program.start(
                folder, variables, "bash", "-c", ". \"$0\"; early_skylake \"$1\"", script, cpuinfo)
            .finish()
            .exit()
        == 0;
  }

  private Program launch() throws IOException {
    return Program.start(folder, variables, checkout.resolve("sparsefold"), "info", "my file");
  }

  private List<String> builds() throws IOException {
    return Files.readAllLines(checkout.resolve("builds"));
  }

  private void tool(String name, String script) throws IOException {
    Path file = Files.createDirectories(folder.resolve("bin")).resolve(name);
    assertThat(Files.writeString(file, "#!/bin/sh\n" + script).toFile().setExecutable(true))
        .isTrue();
  }
}
