package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Sparsefold;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainCommandTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(120, 20, 4, 0.3, 1);

  private Tables files;
  private Path rows;

  @BeforeEach
  void writeRows(@TempDir Path folder) {
    files = new Tables(folder);
    rows = files.write("rows.csv", ROWS);
  }

  /** The other process has no Vector API, so it rounds as another processor would. */
  @Test
  void theSameCommandResumesOnOtherKernelsAndAnotherOneStops() throws Exception {
    Path checkpoint = files.file("model.sfm.checkpoint");
    assertThat(Cli.runUntil(() -> Files.exists(checkpoint), train()).exit())
        .isEqualTo(Main.INTERRUPTED);
    byte[] kept = Files.readAllBytes(checkpoint);
    float[][] atoms = Model.load(files.file("model.sfm.checkpoint.teacher")).dictionary();

    assertThat(Cli.refused(train("--layers", 2))).contains("model.sfm.checkpoint", "(layers)");
    assertThat(checkpoint).hasBinaryContent(kept);

    Object[] command =
        Stream.concat(
                Stream.of(Program.JAVA, "-XX:TieredStopAtLevel=1", Main.class.getName()),
                Stream.of(train()))
            .toArray();
    Cli resumed =
        Program.start(
                files.folder(), Map.of("CLASSPATH", System.getProperty("java.class.path")), command)
            .succeed();
    assertThat(resumed.err()).contains("resuming after epoch 1");
    assertThat(Model.load(files.file("model.sfm")).dictionary()).isDeepEqualTo(atoms);
    assertThat(files.names()).noneMatch(name -> name.contains("checkpoint"));
  }

  @Test
  void javaGivesTheSameDenoiser() {
    Cli.ok(train("--noise", 0.1));
    try (Dataset data = Datasets.open(rows.toString())) {
      Sparsefold.defaults()
          .withTeacher(Teacher.builder().atoms(8).build())
          .withTrainer(Trainer.builder().epochs(2).augmentation(1).noise(0.1).build())
          .withListener(Listener.SILENT)
          .train(data)
          .save(files.file("java.sfm"));
    }

    assertThat(files.file("java.sfm")).hasSameBinaryContentAs(files.file("model.sfm"));
  }

  @Test
  void labelsAreRefusedWithTheCure() throws IOException {
    assertThat(Cli.refused(train("--labels", "column_1"))).contains("--ignore");
    assertThat(files.names()).containsOnly("rows.csv");
  }

  @Test
  void rowsStayBesideTheModelUnlessTheyAreToBeKept() throws IOException {
    assertThat(Cli.ok(train()).out()).contains("lambda", "held out", "explained variance");
    assertThat(files.names()).containsOnly("rows.csv", "model.sfm", "model.sfm.rows");
    assertThat(storedInside()).isZero();

    Cli.ok(train("--keep-rows"));
    assertThat(storedInside()).as("all but the held-out tenth").isEqualTo(ROWS.rows() * 9 / 10);
  }

  private int storedInside() throws IOException {
    return Model.load(new ByteArrayInputStream(Files.readAllBytes(files.file("model.sfm"))))
        .storedRows();
  }

  private Object[] train(Object... more) {
    return Stream.concat(
            Stream.of(
                "train",
                rows,
                "-o",
                files.file("model.sfm"),
                "--atoms",
                8,
                "--epochs",
                2,
                "--augment",
                1),
            Arrays.stream(more))
        .toArray();
  }
}
