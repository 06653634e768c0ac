package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Model;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvalAndClusterTest {
  private static final List<String> KINDS = List.of("<b>one</b>", "two", "three");

  @TempDir static Path folder;
  private static Path train;
  private static Path test;
  private static Path model;

  @BeforeAll
  static void teach() throws IOException {
    train = table("train.csv", 0, 240);
    test = table("R&D.csv", 240, 330);
    model = folder.resolve("model.sfm");
    Cli.ok("teach", train, "-o", model, "--atoms", 12, "--no-standardize", "--lambda=0.1");
  }

  private static Path table(String name, int from, int to) throws IOException {
    float[][] rows = Synthetic.clustered(330, 6, 3, 0.15, 1).array();
    List<String> lines = new ArrayList<>(List.of("name,a,b,c,d,e,f,kind"));
    for (int i = from; i < to; i++) {
      StringBuilder line = new StringBuilder("row" + i);
      for (float value : rows[i]) {
        line.append(',').append(value);
      }
      lines.add(line + "," + KINDS.get(i % 3));
    }
    return Files.write(folder.resolve(name), lines);
  }

  private static List<JsonObject> rows(JsonObject result, String table) {
    return result.getAsJsonArray(table).asList().stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }

  @Test
  void aTeachersOptionLeavesAutoClusteringTheRowsLengths() throws IOException {
    float[][] noise = Synthetic.gaussian(120, 2, 1).array();
    List<String> lines = new ArrayList<>(List.of("a,b,kind"));
    for (int i = 0; i < noise.length; i++) {
      int centre = 20 * (1 + i % 3); // All three clusters lie in one direction.
      lines.add((centre + noise[i][0]) + "," + (centre + noise[i][1]) + "," + i % 3);
    }
    Path rays = Files.write(folder.resolve("rays.csv"), lines);
    Path out = folder.resolve("rays.txt");
    JsonObject result =
        Cli.json("cluster", rays, "-k", 3, "--atoms", 8, "--labels", "kind", "-o", out);
    assertThat(result.get("accuracy").getAsDouble()).isEqualTo(1);
  }

  @Test
  void spareAtomsAloneDoNotMakeTheTrueCodesPoor() throws IOException {
    Path atoms =
        Files.writeString(folder.resolve("atoms.csv"), "1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1\n");
    Path rows = Files.writeString(folder.resolve("plane.csv"), "1,0,0,0\n0,1,0,0\n".repeat(8));
    Path spare = folder.resolve("spare.sfm");
    Cli.ok("teach", rows, "--method", "lasso", "--dictionary", atoms, "-o", spare);
    Cli judged = Cli.ok("eval", spare, rows);
    assertThat(judged.err()).isEmpty(); // Advice on the number of atoms cannot apply to given ones.
    assertThat(judged.out()).contains("The true codes are sound");
  }

  private static List<String> controls(JsonObject result) {
    return rows(result, "clustering").stream()
        .filter(line -> line.get("control").getAsBoolean())
        .map(line -> line.get("on").getAsString() + " " + line.get("algorithm").getAsString())
        .toList();
  }

  @Test
  void evalSetsTheSolversSideBySideAndWritesTheReport() throws IOException {
    Path report = folder.resolve("report.html");
    JsonObject result = Cli.json("eval", model, test, "--labels", "kind", "--report", report);
    List<JsonObject> coders = rows(result, "coders");
    assertThat(coders.stream().map(coder -> coder.get("coder").getAsString()))
        .containsExactly("teacher", "lasso", "solver-from-zero", "solver-from-lasso");
    assertThat(coders.get(0).get("error").getAsDouble()).isZero();
    assertThat(coders.get(1).get("error").getAsDouble())
        .isCloseTo(lassoError(), within(1e-5))
        .isPositive();
    assertThat(result.get("training_rows").getAsInt()).isZero();
    assertThat(controls(result)).contains("input kmeans", "input neighbors", "lasso support");
    assertThat(Files.readString(report))
        .contains("R&amp;D.csv", "&lt;b&gt;one&lt;/b&gt;", "Error against time", "Atom use")
        .doesNotContain("<b>one", "NaN", folder.toString());
  }

  /** The distance between the true codes and the lasso's, by other commands. */
  private static double lassoError() {
    Path lasso = folder.resolve("lasso.sfm");
    Cli.ok(
        "teach", train, "-o", lasso, "--dictionary", atoms(), "--lambda=0.1", "--normalize=unit");
    float[][] truth = encoded(model);
    float[][] plain = encoded(lasso);
    return IntStream.range(0, 90 * 12)
            .mapToDouble(at -> Math.pow(truth[at / 12][at % 12] - plain[at / 12][at % 12], 2))
            .sum()
        / 90;
  }

  private static Path atoms() {
    Path file = folder.resolve("atoms.npy");
    AtomicFile.write(file, out -> Npy.write(out, DenseMatrix.of(Model.load(model).dictionary())));
    return file;
  }

  private static float[][] encoded(Path by) {
    Path codes = folder.resolve("codes.npy");
    Cli.ok("encode", by, test, "-o", codes);
    return Datasets.read(codes.toString()).toDense().array();
  }

  @Test
  void evalJudgesTrainingRowsOnlyWhenAsked() {
    assertThat(Cli.refused("eval", model, train, "--sample", 50))
        .contains("train.csv", "--with-training-rows");
    assertThat(
            Cli.json("eval", model, train, "--sample", 50, "--with-training-rows")
                .get("training_rows")
                .getAsInt())
        .isEqualTo(50);
  }

  @Test
  void clusterWritesOneIdForEachRowWithOrWithoutLabels() throws IOException {
    Path plain = folder.resolve("plain.txt");
    Cli.ok("cluster", test, "-k", 3, "-o", plain);
    assertThat(Files.readAllLines(plain))
        .isEqualTo(IntStream.range(0, 90).mapToObj(i -> "" + i % 3).toList());

    Path named = folder.resolve("named.csv");
    JsonObject result =
        Cli.json("cluster", test, "-k", 3, "-o", named, "--labels", "kind", "--id-column", "name");
    assertThat(Files.readAllLines(named)).startsWith("name,cluster", "row240,0", "row241,1");
    assertThat(result.get("accuracy").getAsDouble()).isEqualTo(1);
    assertThat(controls(result)).contains("input kmeans", "input neighbors", "lasso support");
  }

  @Test
  void clustersOfASkippingRunNameTheirRows() throws IOException {
    Path gaps = Files.writeString(folder.resolve("gaps.csv"), "a,b\n1,1\n,2\n9,9\n1,1\n");
    Path out = folder.resolve("gaps-out.csv");
    Cli.ok("cluster", gaps, "-k", 2, "--missing", "skip", "-o", out);
    assertThat(Files.readAllLines(out)).containsExactly("row,cluster", "1,0", "3,1", "4,0");
  }

  @Test
  void everyAlgorithmFindsPlainClusters() {
    for (String algorithm : List.of("auto", "kmeans", "support", "inner-product", "neighbors")) {
      JsonObject result =
          Cli.json(
              "cluster",
              test,
              "-k",
              3,
              "-o",
              folder.resolve("ids.npy"),
              "--labels",
              "kind",
              "--model",
              model,
              "--neighbors",
              8,
              "--algorithm",
              algorithm);
      assertThat(result.get("accuracy").getAsDouble()).as(algorithm).isGreaterThan(0.95);
    }
  }

  @Test
  void mistakesAreRefusedBeforeAnythingIsWritten() {
    Path ids = folder.resolve("never.csv");
    assertThat(Cli.refused("cluster", test, "-k", 91, "-o", ids)).contains("-k", "at most 90");
    assertThat(Cli.refused("cluster", test, "-k", 0, "-o", ids)).contains("-k", "at least 1");
    assertThat(Cli.refused("cluster", test, "-k", 2, "-o", test)).contains("also an input");
    assertThat(Cli.refused("cluster", test, "-k", 2, "-o", "ids.xls")).contains(".csv");
    assertThat(Cli.refused("cluster", test, "-k", 2, "-o", ids, "--model", model, "--atoms", 5))
        .contains("--atoms", "--model");
    assertThat(Cli.refused("cluster", test, "-k", 2, "-o", ids, "--labels", train + ":kind"))
        .contains("90 rows", "240 labels");
    assertThat(Cli.refused("eval", model, test, "--report", model)).contains("also an input");
    assertThat(ids).doesNotExist();
  }
}
