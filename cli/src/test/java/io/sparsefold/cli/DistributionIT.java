package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The distribution archive, unpacked in a path with spaces, and the example application. */
@DisabledOnOs(OS.WINDOWS)
class DistributionIT {
  private static final Path EXAMPLE =
      Path.of("../models/target/examples/encode/target").toAbsolutePath();

  private static Tables files;
  private static Path home;

  @BeforeAll
  static void unpackAndRunTheMainJob(@TempDir Path folder) throws Exception {
    files = new Tables(Files.createDirectory(folder.resolve("my work")));
    home = unpack(Path.of(System.getProperty("distribution")), folder.resolve("my programs"));
    Program.start(folder, Map.of(), home.resolve("bin/install")).succeed();
    files.write("rows.npy", Synthetic.clustered(200, 32, 4, 0.3, 1));
    briefly("teach rows.npy -o teacher.sfm --atoms 16");
    briefly("train rows.npy --teacher teacher.sfm -o model.sfm --layers 2 --epochs 2");
    silently("", "encode model.sfm rows.npy -o codes.npy");
  }

  @Test
  void theMainJobEndsInAnEvaluation() throws Exception {
    assertThat(files.read("codes.npy").array()).hasDimensions(200, 16);
    files.write("new.npy", Synthetic.clustered(50, 32, 4, 0.3, 2));
    assertThat(briefly("eval model.sfm new.npy").out()).contains("teacher");
  }

  @Test
  void encodeAndInfoNeverLoadNd4j() throws Exception {
    for (String command :
        List.of("encode model.sfm rows.npy -o codes.csv", "info model.sfm", "info codes.csv")) {
      assertThat(silently("-verbose:class", command).out())
          .contains("io.sparsefold.cli.Main")
          .doesNotContain(
              "org.nd4j.linalg", "org.nd4j.nativeblas", "org.deeplearning4j", "org.bytedeco");
    }
  }

  @Test
  void aFileLargerThanTheHeapStreamsButCannotBeHeld() throws Exception {
    DenseMatrix block = Synthetic.clustered(10_000, 32, 4, 0.3, 1);
    try (RowWriter writer = RowWriter.open(files.file("large.npy"), Header.rows(32, List.of()))) {
      for (int i = 0; i < 50; i++) {
        writer.write(block, List.of());
      }
      writer.commit();
    }
    assertThat(silently("-Xmx48m", "encode model.sfm large.npy -o large.npz").out())
        .containsPattern("rows +500000");

    Cli held = start("-Xmx48m", "encode teacher.sfm large.npy -o large.npz --graph batch").finish();
    assertThat(held.exit()).isEqualTo(2);
    assertThat(held.err()).contains("large.npy", "JAVA_OPTS=-Xmx").hasLineCount(1);
  }

  @Test
  void aSignalEndsTheJobAndLeavesNothingBehind() throws Exception {
    files.write("slow.npy", Synthetic.gaussian(100_000, 32, 1));
    Program program =
        start("", "encode teacher.sfm slow.npy -o never.npy --solver pgd --threads 1");
    while (program.process().isAlive()
        && files.names().stream().noneMatch(name -> name.endsWith(".part"))) {
      Thread.sleep(10);
    }
    program.process().destroy();

    assertThat(program.finish().err()).contains("sparsefold: interrupted").doesNotContain("\tat ");
    assertThat(files.names()).noneMatch(name -> name.endsWith(".part") || name.equals("never.npy"));
  }

  @Test
  void aKilledTrainingResumesToTheModelOfAnUnbrokenOne() throws Exception {
    String train = "train rows.npy --teacher teacher.sfm --epochs 20 --augment 4 --patience 0 -o ";
    briefly(train + "unbroken.sfm");
    Program program = start(Program.BRIEF, train + "resumed.sfm");
    while (program.process().isAlive() && !files.names().contains("resumed.sfm.checkpoint")) {
      Thread.sleep(5);
    }
    program.process().destroyForcibly().waitFor();
    assertThat(files.names()).doesNotContain("resumed.sfm");

    briefly(train + "resumed.sfm --resume");
    assertThat(files.file("resumed.sfm")).hasSameBinaryContentAs(files.file("unbroken.sfm"));
    assertThat(files.names()).doesNotContain("resumed.sfm.checkpoint");
    for (String name : files.names()) {
      if (name.endsWith(".part")) { // A kill may leave a draft, which other tests look for.
        Files.delete(files.file(name));
      }
    }
  }

  @Test
  void theJvmsOwnErrorsAreNotHidden() throws Exception {
    String script = "\"$0\" info model.sfm 2>&1 | cat";
    Cli run =
        Program.start(
                files.folder(),
                Map.of("JAVA_OPTS", "-Xbogus"),
                "bash",
                "-c",
                script,
                home.resolve("bin/sparsefold"))
            .finish();
    assertThat(run.out()).contains("-Xbogus");
  }

  @Test
  void completionKnowsTheCommands() throws Exception {
    String script =
        ". \"$0\"; COMP_LINE='sparsefold enc'; COMP_WORDS=(sparsefold enc); COMP_CWORD=1;"
            + " _complete_sparsefold; echo \"${COMPREPLY[@]}\"";
    Cli run =
        Program.start(
                files.folder(),
                Map.of(),
                "bash",
                "-c",
                script,
                home.resolve("completion/sparsefold.bash"))
            .succeed();
    assertThat(run.out().strip()).isEqualTo("encode");
  }

  @Test
  void theWindowsLauncherHasTheUnixFlags() {
    assertThat(home.resolve("bin/sparsefold.cmd"))
        .content()
        .contains("\r\n", "jvm.options", "io.sparsefold.cli.Main %*");
  }

  /**
   * The JDK's own archive does not fit our flags. Under a path with spaces, JDK 17 archives only
   * its own classes.
   */
  @Test
  void theInstallerMakesTheClassArchive() throws Exception {
    assertThat(silently("-verbose:class", "info model.sfm").out())
        .contains("java.lang.Object source: shared objects file");
  }

  /** That holds only while nothing uses a kernel before the job's size is known. */
  @Test
  void aSmallJobGetsScalarKernelsWithTheBitsOfTheVectorOnes() throws Exception {
    files.write("small.csv", files.read("rows.npy"));
    for (String rows : List.of("rows.npy", "small.csv")) {
      assertThat(silently("-verbose:class", "encode model.sfm " + rows + " -o scalar.npy").out())
          .contains("LanewiseRowKernels");
      silently("-Dsparsefold.smallJob=false", "encode model.sfm " + rows + " -o vector.npy");
      assertThat(files.file("scalar.npy")).hasSameBinaryContentAs(files.file("vector.npy"));
    }
  }

  @Test
  void theExampleIsSmallAndPureJava() throws IOException {
    long bytes = Files.size(EXAMPLE.resolve("encode.jar"));
    try (Stream<Path> jars = Files.list(EXAMPLE.resolve("dependency"))) {
      for (Path jar : jars.toList()) {
        bytes += Files.size(jar);
        try (ZipFile zip = ZipFile.builder().setPath(jar).get()) {
          assertThat(Collections.list(zip.getEntries()))
              .noneMatch(entry -> entry.getName().matches(".*\\.(so|dll|dylib|jnilib)\\b.*"));
        }
      }
    }
    assertThat(bytes).isBetween(100_000L, 1_500_000L);
  }

  @Test
  void theExampleGivesTheSameCodesWithAndWithoutTheVectorFlag() throws Exception {
    Path csv = files.write("plain.csv", files.read("rows.npy"));
    Files.write(csv, Files.readAllLines(csv).stream().skip(1).toList());

    for (String flag : List.of("--add-modules=jdk.incubator.vector", "-Dnothing")) {
      Cli run =
          Program.start(
                  files.folder(),
                  Map.of(),
                  Program.JAVA,
                  flag,
                  "-jar",
                  EXAMPLE.resolve("encode.jar"),
                  "model.sfm",
                  csv)
              .succeed();
      assertThat(Tables.distance(parse(run.out()), files.read("codes.npy"))).isLessThan(1e-4);
      assertThat(run.err().lines().filter(line -> line.contains("faster")))
          .hasSize(flag.contains("vector") ? 0 : 1);
    }
  }

  /** That example is a project on deeplearning4j-core, so Maven has had to reconcile the two. */
  @Test
  void theClassifierExampleTrainsOurLayerBesideDeeplearning4jCore() throws Exception {
    Path example = Path.of("../encoder/target/examples/classifier/target").toAbsolutePath();
    DenseMatrix rows = files.read("rows.npy");
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < rows.rows(); i++) {
      lines.add(Arrays.toString(rows.row(i)).replaceAll("[\\[\\] ]", "") + "," + i % 4);
    }
    Path csv = Files.write(files.file("labelled.csv"), lines);

    Cli run =
        Program.start(
                files.folder(),
                Map.of(),
                Program.JAVA,
                Program.BRIEF,
                "-jar",
                example.resolve("classifier.jar"),
                "model.sfm",
                csv,
                "4")
            .succeed();

    assertThat(run.out()).contains("training accuracy 1.0");
    assertThat(run.err()).doesNotContain("do not match");
  }

  private static DenseMatrix parse(String printed) {
    List<String> lines = printed.lines().toList();
    float[][] codes = new float[lines.size()][16];
    for (int i = 0; i < codes.length; i++) {
      String[] words = lines.get(i).split("[ :]", -1);
      for (int w = 1; w < words.length; w += 2) {
        codes[i][Integer.parseInt(words[w - 1])] = Float.parseFloat(words[w]);
      }
    }
    return DenseMatrix.of(codes);
  }

  /** Runs a command that must succeed, with nothing on standard error but our own warnings. */
  private static Cli silently(String flags, String command) throws Exception {
    Cli run = start(flags, command).succeed();
    assertThat(run.err().lines()).allMatch(line -> line.startsWith("warning: "));
    return run;
  }

  private static Cli briefly(String command) throws Exception {
    return start(Program.BRIEF, command).succeed();
  }

  private static Program start(String flags, String command) throws IOException {
    List<Object> words = new ArrayList<>(List.of(home.resolve("bin/sparsefold").toString()));
    words.addAll(List.of((command + " --quiet").split(" ")));
    return Program.start(files.folder(), Map.of("JAVA_OPTS", flags), words.toArray());
  }

  /** Unpacks with the file modes, as unzip does, and gives the archive's one folder. */
  private static Path unpack(Path archive, Path folder) throws IOException {
    try (ZipFile zip = ZipFile.builder().setPath(archive).get()) {
      List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
      for (ZipArchiveEntry entry : entries) {
        Path file = folder.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        if (!entry.isDirectory()) {
          Files.copy(zip.getInputStream(entry), file);
          file.toFile().setExecutable((entry.getUnixMode() & 0100) != 0);
        }
      }
      return folder.resolve(Path.of(entries.get(0).getName()).getName(0));
    }
  }
}
