package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Encoding;
import io.sparsefold.workflows.Sparsefold;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The command line and the Java API give the same bytes. */
class OnePathTest {
  private static final DenseMatrix ROWS = Synthetic.clustered(300, 12, 4, 0.3, 1);
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {120, 1000})
  void theSameRowsAndSeedGiveTheSameModel(int sample) {
    Tables files = new Tables(folder);
    Path csv = files.write("rows.csv", ROWS);
    Cli.ok(
        "teach",
        csv,
        "-o",
        files.file("teacher.sfm"),
        "--atoms",
        16,
        "--ignore",
        "column_2",
        "--sample",
        sample,
        "--seed",
        7);
    Cli.ok(
        "train",
        csv,
        "-o",
        files.file("two.sfm"),
        "--teacher",
        files.file("teacher.sfm"),
        "--epochs",
        1,
        "--sample",
        sample,
        "--seed",
        7);
    Cli.ok(
        "train",
        csv,
        "-o",
        files.file("one.sfm"),
        "--atoms",
        16,
        "--ignore",
        "column_2",
        "--epochs",
        1,
        "--sample",
        sample,
        "--seed",
        7);

    Teacher teacher = Teacher.builder().atoms(16).ignore("column_2").sample(sample).seed(7).build();
    Trainer.Builder trainer = Trainer.builder().epochs(1).seed(7);
    try (Dataset data = Datasets.open(csv.toString())) {
      assertSame(
          Sparsefold.defaults().withTeacher(teacher).withTrainer(trainer.build()).train(data),
          "one.sfm");
      Model taught = teacher.teach(data);
      assertSame(taught, "teacher.sfm");
      assertSame(trainer.sample(sample).build().train(taught, data), "two.sfm");
      assertSame(
          teacher.toBuilder().columnNames(data.columnNames()).build().teach(ROWS.array()),
          "teacher.sfm");
    }
  }

  @Test
  void rowsOutsideTheSampleAreCodedByTheNamedSolver() {
    Tables files = new Tables(folder);
    Path rows = files.write("rows.npy", ROWS);
    Path model = files.file("m.sfm");
    Cli.ok(
        "teach",
        rows,
        "-o",
        model,
        "--method",
        "lasso",
        "--atoms",
        16,
        "--sample",
        50,
        "--solver",
        "ista",
        "--codes",
        files.file("codes.npy"));
    DenseMatrix written = files.read("codes.npy");
    assertThat(equalRows(written, ExactEncoder.builder(Model.load(model)).solver("ista").build()))
        .isGreaterThan(100 + equalRows(written, ExactEncoder.of(Model.load(model))));
  }

  @Test
  void columnsInAnotherOrderAreMatchedByNameInFilesAndInMemory() throws IOException {
    Model model =
        Teacher.builder()
            .method(Method.LASSO)
            .atoms(3)
            .build()
            .teach(Dataset.of(Synthetic.gaussian(30, 3, 1), List.of("a", "b", "c"), List.of()));
    SparseVector expected = ExactEncoder.of(model).encode(new float[] {1, 2, 3});
    Encoding encoding = Encoding.builder().build();
    Dataset held =
        Dataset.of(DenseMatrix.of(new float[][] {{3, 1, 2}}), List.of("c", "a", "b"), List.of());
    assertThat(encoding.encode(model, held).row(0)).isEqualTo(expected);
    try (Dataset file =
        Datasets.open(
            new Tables(folder).text("new.csv", "c,gaps,a,b\n3,,1,2\n3,1,1,2\n").toString())) {
      assertThat(encoding.encode(model, file).row(0)).isEqualTo(expected);
    }
  }

  @Test
  void evalNamesEachAtomsStrongestRowsFromAFileOfIds() throws IOException {
    Tables files = new Tables(folder);
    Path rows = files.write("rows.npy", ROWS);
    List<String> words = IntStream.rangeClosed(1, 300).mapToObj(i -> "<word" + i + ">").toList();
    Path ids = Files.write(files.file("words.txt"), words);
    Path model = files.file("m.sfm");
    Cli.ok("teach", rows, "-o", model, "--method", "omp", "--nonzeros", 2, "--atoms", 8);
    JsonObject atom =
        Cli.json(
                "eval",
                model,
                rows,
                "--ids",
                ids,
                "--with-training-rows",
                "--sample",
                200,
                "--report",
                files.file("r.html"))
            .getAsJsonArray("atoms")
            .get(0)
            .getAsJsonObject();
    JsonObject top = atom.getAsJsonArray("strongest").get(0).getAsJsonObject();
    int row = top.get("row").getAsInt();
    assertThat(top.get("id").getAsString()).isEqualTo("<word" + row + ">");
    assertThat(top.get("value").getAsFloat())
        .isCloseTo(
            ExactEncoder.of(Model.load(model)).encode(ROWS.row(row - 1)).get(0), within(1e-5f));
    assertThat(files.file("r.html")).content().contains("&lt;word" + row + "&gt;");

    Files.write(ids, words.subList(0, 299));
    assertThat(Cli.refused("encode", model, rows, "--ids", ids, "-o", files.file("c.csv")))
        .contains("only 299 lines", "--ids");
    assertThat(files.file("c.csv")).doesNotExist();
  }

  private static long equalRows(DenseMatrix written, Encoder encoder) {
    DenseMatrix codes = encoder.encode(ROWS).toDense();
    return IntStream.range(0, ROWS.rows())
        .filter(i -> Arrays.equals(codes.row(i), written.row(i)))
        .count();
  }

  private void assertSame(Model model, String name) {
    Path saved = folder.resolve("java.sfm");
    model.save(saved);
    assertThat(saved).as(name).hasSameBinaryContentAs(folder.resolve(name));
  }
}
