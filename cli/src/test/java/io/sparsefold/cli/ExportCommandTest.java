package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Sparsefold;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be done with a trained model, before and after it is slimmed. */
class ExportCommandTest {
  private static Tables files;
  private static Path rows;
  private static Path model;
  private static Path slim;

  @BeforeAll
  static void trainAndSlim(@TempDir Path folder) {
    files = new Tables(folder);
    DenseMatrix data = Synthetic.clustered(90, 12, 3, 0.3, 1);
    rows = files.write("rows.npy", data);
    model = files.file("model.sfm");
    slim = files.file("slim.sfm");
    Sparsefold.defaults()
        .withTeacher(Teacher.builder().atoms(8).build())
        .withTrainer(Trainer.builder().layers(2).epochs(1).build())
        .train(Dataset.of(data))
        .save(model);
    Cli.ok("export", model, "-o", slim, "--format=slim");
  }

  @Test
  void aSlimModelHoldsNoRowsAndGivesTheSameCodes() {
    Cli.ok("encode", slim, rows, "-o", files.file("codes.npy"));

    assertThat(Cli.json("info", slim).get("training_rows_stored").getAsInt()).isZero();
    assertThat(Cli.ok("info", slim).out()).containsPattern("kind +fold");
    assertThat(files.read("codes.npy"))
        .isEqualTo(Model.load(model).encoder().encode(files.read("rows.npy")).toDense());
  }

  @Test
  void theEncoderIsUsedUnlessExactCodesAreAskedFor() {
    Path codes = files.file("codes.npz");
    assertThat(Cli.json("encode", model, rows, "-o", codes).get("exact").getAsBoolean()).isFalse();
    assertThat(Cli.json("encode", model, rows, "-o", codes, "--exact").get("exact").getAsBoolean())
        .isTrue();
    assertThat(
            Cli.json("encode", model, rows, "-o", codes, "--solver=pgd")
                .get("solver")
                .getAsString())
        .isEqualTo("pgd");
    assertThat(Cli.refused("encode", model, rows, "-o", codes, "--graph=batch"))
        .contains("model.sfm", "--exact");
    assertThat(Cli.refused("encode", slim, rows, "-o", codes, "--exact"))
        .contains("slim.sfm", "no training rows");
  }

  @Test
  void whatCannotBeExportedIsRefused() {
    Path teacher = files.file("teacher.sfm");
    Cli.ok("teach", rows, "-o", teacher, "--atoms=4");

    assertThat(Cli.refused("export", teacher, "-o", files.file("no.sfm"), "--format=slim"))
        .contains("teacher.sfm", "--graph none");
    assertThat(Cli.refused("export", model, "-o", model, "--format=slim"))
        .contains("is also an input");
    assertThat(Cli.refused("export", model, "-o", files.file("no.pt"), "--format=torch"))
        .contains("slim", "torch");
  }

  @Test
  void anExportSaysWhatItLacksAndWhatItDiscloses() {
    Path copying = files.file("copying.sfm");
    Cli.ok("teach", rows, "-o", copying, "--method=lasso", "--atoms=80");

    assertThat(Cli.ok("export", model, "-o", files.file("a.onnx"), "--format=onnx").err())
        .contains("no guard")
        .doesNotContain("discloses");
    for (String format : List.of("slim", "onnx-decoder")) {
      assertThat(Cli.ok("export", copying, "-o", files.file(format), "--format", format).err())
          .contains("the export discloses those rows");
    }
  }
}
