package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EncodeCommandTest {
  private Tables files;
  private Path model;
  private Path codes;

  @BeforeEach
  void nameFiles(@TempDir Path folder) {
    files = new Tables(folder);
    model = files.file("model.sfm");
    codes = files.file("codes.npy");
  }

  @Test
  void theIdentityShrinksByLambdaAndZeroStaysZero() throws IOException {
    teachFixed("1,0\n0,1\n");
    Cli.ok("encode", model, files.text("rows.csv", "0.5,0\n0,0\n"), "-o", codes);

    assertThat(files.read("codes.npy").row(0))
        .containsExactly(new float[] {0.4f, 0}, within(1e-6f));
    assertThat(files.read("codes.npy").row(1)).containsExactly(0, 0);
  }

  @Test
  void aLongAtomKeepsItsLength() throws IOException {
    teachFixed("2,0\n0,1\n");
    Cli.ok("encode", model, files.text("rows.csv", "2,0\n"), "-o", codes);
    assertThat(files.read("codes.npy").row(0))
        .containsExactly(new float[] {0.975f, 0}, within(1e-6f));
  }

  @Test
  void rawPixelsGoInAndComeBackInTheirOwnUnits() {
    DenseMatrix pixels = Synthetic.clustered(120, 16, 4, 0.05, 1);
    for (float[] row : pixels.array()) {
      for (int j = 0; j < row.length; j++) {
        row[j] = Math.round(128 + 127 * row[j]);
      }
    }
    Path rows = files.write("pixels.csv", pixels);
    Cli.ok(
        "teach",
        rows,
        "-o",
        model,
        "--method=lasso",
        "--atoms=24",
        "--lambda=0.01",
        "--center=rows");
    Cli.ok("encode", model, rows, "-o", codes, "--reconstruction", files.file("back.npy"));

    assertThat(Tables.distance(files.read("back.npy"), pixels)).isLessThan(8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"c.npy 1", "c.npy 3", "c.npz 2", "c.csv 2", "c.mat 2", "c.svm 2"})
  void manyBatchesKeepTheirOrder(String outputAndThreads) throws IOException {
    String[] words = outputAndThreads.split(" ", -1);
    teachFixed("1,0\n0,1\n");
    float[][] rows = new float[20_000][];
    float[][] shrunk = new float[rows.length][];
    Arrays.setAll(rows, i -> new float[] {1 + i / 1000f, -1});
    Arrays.setAll(shrunk, i -> new float[] {0.9f + i / 1000f, -0.9f});
    Path input = files.write("rows.npy", DenseMatrix.of(rows));

    JsonObject summary =
        Cli.json("encode", model, input, "-o", files.file(words[0]), "--threads", words[1]);

    assertThat(summary.get("rows").getAsInt()).isEqualTo(rows.length);
    assertThat(summary.get("nonzeros").getAsDouble()).isEqualTo(2);
    assertThat(Tables.distance(files.read(words[0]), DenseMatrix.of(shrunk))).isLessThan(1e-4);
  }

  @Test
  void columnsAreMatchedByNameAndIdsPassThrough() throws IOException {
    teachFixed("left,right\n1,0\n0,1\n");
    Path rows = files.text("rows.csv", "right,id,extra,left\n0,007,9,1.1\n2.1,008,9,0\n");
    Path back = files.file("back.csv");
    Cli.ok(
        "encode",
        model,
        rows,
        "--id-column",
        "id",
        "-o",
        files.file("codes.csv"),
        "--reconstruction",
        back);

    List<String> lines = Files.readAllLines(files.file("codes.csv"));
    assertThat(lines.get(0)).isEqualTo("id,atom_1,atom_2");
    assertThat(lines.get(1)).matches("\\W*007\\W*,(1|1\\.0+\\d?|0\\.9999\\d+),0");
    assertThat(lines.get(2)).matches("\\W*008\\W*,0,(2|2\\.0+\\d?|1\\.9999\\d+)");
    assertThat(back).content().startsWith("id,left,right");
    assertThat(Cli.refused("encode", model, files.text("half.csv", "right,up\n1,2\n"), "-o", codes))
        .contains("half.csv", "left");
  }

  @Test
  void aBatchGraphSpansAllRowsHoweverManyThereAre() {
    DenseMatrix rows = Synthetic.clustered(9000, 6, 3, 0.3, 1);
    Path input = files.write("rows.npy", rows);
    Cli.ok("teach", input, "-o", model, "--atoms=6", "--sample=100", "--gamma=0.01");

    for (GraphMode graph : List.of(GraphMode.BATCH, GraphMode.REFERENCE)) {
      Cli.ok("encode", model, input, "-o", codes, "--graph", Require.word(graph));
      DenseMatrix atOnce =
          ExactEncoder.builder(Model.load(model)).graph(graph).build().encode(rows).toDense();
      assertThat(Tables.distance(files.read("codes.npy"), atOnce)).isLessThan(1e-4);
    }
    assertThat(Cli.refused("encode", model, input, "-o", codes, "--graph=none"))
        .contains("reference or batch");
    assertThat(Cli.refused("encode", model, input, "-o", codes, "--solver=omp"))
        .contains("omp", "srsc");
  }

  @Test
  void badInputNamesTheFileAndTheCause() throws IOException {
    teachFixed("1,0\n0,1\n");
    Path good = files.text("good.csv", "1,2\n");
    byte[] whole = Files.readAllBytes(model);
    Path cut = Files.write(files.file("cut.sfm"), Arrays.copyOf(whole, whole.length / 2));

    assertThat(refusal("empty.csv", "")).contains("empty.csv", "empty");
    assertThat(refusal("nan.csv", "1,2\n3,NaN\n")).contains("nan.csv", "line 2", "NaN");
    assertThat(refusal("wide.csv", "1,2,3\n")).contains("wide.csv", "3", "the model takes 2");
    assertThat(refusal("tall.csv", "1,2,3\n4,5,6\n")).contains("tall.csv", "--transpose");
    assertThat(Cli.refused("encode", good, model, "-o", codes)).contains("model.sfm", "order");
    assertThat(Cli.refused("encode", cut, good, "-o", codes)).contains("cut.sfm", "truncated");
    assertThat(Cli.refused("encode", model, files.file("absent.csv"), "-o", codes))
        .contains("absent.csv");
    assertThat(Cli.refused("encode", model, good, "-o", good))
        .contains("good.csv", "is also an input");
  }

  @ParameterizedTest
  @ValueSource(strings = {"oops", "1e20"})
  void aLateFailureInAnyStageLeavesTheOldOutput(String cell) throws IOException {
    teachFixed("1,0\n0,1\n");
    files.text("codes.npy", "old");

    assertThat(refusal("late.csv", "1,2\n".repeat(20_000) + "1," + cell + "\n"))
        .contains("late.csv");
    assertThat(codes).hasContent("old");
    assertThat(files.names())
        .containsExactlyInAnyOrder("atoms.csv", "model.sfm", "late.csv", "codes.npy");
  }

  private String refusal(String name, String content) throws IOException {
    return Cli.refused("encode", model, files.text(name, content), "-o", codes, "--threads=2");
  }

  private void teachFixed(String atoms) throws IOException {
    Path file = files.text("atoms.csv", atoms);
    Cli.ok("teach", file, "--dictionary", file, "--lambda=0.1", "--normalize=none", "-o", model);
  }
}
