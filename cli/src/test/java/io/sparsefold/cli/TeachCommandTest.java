package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TeachCommandTest {
  private Tables files;
  private Path rows;
  private Path model;

  @BeforeEach
  void writeRows(@TempDir Path folder) {
    files = new Tables(folder);
    rows = files.write("rows.npy", Synthetic.clustered(90, 12, 3, 0.3, 1));
    model = files.file("model.sfm");
  }

  @Test
  void everyOptionReachesTheModel() {
    Cli.ok(
        teach(
            "--method graphsc --atoms 7 --lambda 0.05 --ridge 0.01 --non-negative --gamma 0.25"
                + " --neighbors 4 --weights heat --bandwidth 2 --exact-neighbors --solver fista --update blockwise"
                + " --iterations 2 --ignore 1,3-4 --center columns --standardize --pca 5 --normalize none --sample 60 --seed 9"));

    Model saved = Model.load(model);
    Problem.Edges edges = new Problem.Edges(4, Weighting.HEAT, 2, true);
    assertThat(saved.problem())
        .isEqualTo(new Problem(Method.GRAPHSC, 0.05, 0.25, 0.01, true, 0, 0, edges));
    assertThat(saved.dictionary()).hasDimensions(7, 5);
    assertThat(saved.provenance().rows()).isEqualTo(60);
    assertThat(saved.provenance().seed()).isEqualTo(9);
    assertThat(Cli.json("info", model).get("preprocessing").toString())
        .isEqualTo("[\"ignore\",\"center-columns\",\"scale-columns\",\"project\"]");
  }

  @Test
  void theSummaryOfAnOrthogonalDictionaryHasItsClosedForm() throws IOException {
    rows = files.text("rows.csv", "0.5,0\n-0.5,0\n0,0\n0,0\n");
    Path identity = files.text("identity.csv", "1,0\n0,1\n");

    JsonObject summary =
        Cli.json(teach("--lambda 0.1 --method lasso --normalize none --dictionary", identity));

    assertThat(summary.get("objective").getAsDouble()).isCloseTo((0.005 + 0.04) / 2, within(1e-6));
    assertThat(summary.get("explained_variance").getAsDouble()).isCloseTo(0.96, within(1e-6));
    assertThat(summary.get("nonzeros").getAsDouble()).isEqualTo(0.5);
    assertThat(summary.get("empty_codes").getAsDouble()).isEqualTo(0.5);
    assertThat(summary.get("dead_atoms").getAsInt()).isEqualTo(1);
    assertThat(summary.getAsJsonArray("warnings")).as("rows of zeros need no atoms").isEmpty();
  }

  @Test
  void threeDistinctRowsWithEightAtomsStayFinite() throws IOException {
    rows = files.text("rows.csv", "1,0,2\n0,3,1\n2,2,0\n".repeat(2));
    Cli.ok(teach("--method lasso --normalize none --atoms 8 --codes", files.file("codes.npy")));

    assertThat(Model.load(model).dictionary()).hasDimensions(8, 3); // Loading refuses NaN.
    assertThat(files.read("codes.npy").array()).hasDimensions(6, 8); // So does reading.
  }

  @Test
  void rowsOutsideTheSampleAreCodedInTheirPlaces() {
    Cli run = Cli.ok(teach("--method lasso --atoms 6 --sample 30 --codes", files.file("all.npz")));
    Cli.ok("encode", model, rows, "-o", files.file("again.npy"));

    assertThat(run.err()).contains("30 of the 90 rows");
    assertThat(Tables.distance(files.read("all.npz"), files.read("again.npy"))).isLessThan(1e-4);
  }

  @Test
  void aSeedGivesOneFileOnAnyNumberOfThreads() throws IOException {
    Cli.ok(teach("--atoms 8 --threads 1"));
    byte[] serial = Files.readAllBytes(model);
    Cli.ok(teach("--atoms 8 --threads 3"));
    assertThat(model).hasBinaryContent(serial);
  }

  @Test
  void aUsersGraphLinksTheRowsThatItNames() throws IOException {
    rows = files.text("rows.csv", "1,0\n0,1\n");
    Path graph = files.text("graph.csv", "0,1\n1,0\n");
    Path codes = files.file("codes.npy");
    Cli.ok(
        teach(
            "--method graphsc --gamma 1 --dictionary",
            rows,
            "--graph-file",
            graph,
            "--codes",
            codes));

    // For each atom, a − 1 + 0.1 + (a − b) = 0 and b + 0.1 − (a − b) = 0.
    assertThat(files.read("codes.npy").row(0))
        .containsExactly(new float[] {1.7f / 3, 0.7f / 3}, within(1e-3f));
  }

  @Test
  void quietKeepsOnlyWarnings() {
    assertThat(Cli.ok(teach("--method lasso --lambda 5")).err()).contains("note: ", "warning: ");
    assertThat(Cli.ok(teach("--method lasso --lambda 5 --quiet")).err().lines())
        .isNotEmpty()
        .allMatch(line -> line.startsWith("warning: "));
  }

  @Test
  @RealData
  void aTimestampIsLeftOutWithANoticeThatNamesIt() {
    rows = Shared.path("data/gesture-phase/b1_raw.csv");
    assertThat(Cli.ok(teach("--atoms 16 --sample 300")).err())
        .contains("leaving out timestamp", "--features");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--method ridge|--method must be one of lasso, graphsc, srsc, omp, but was ridge",
        "--atoms 0|atoms must be from 1",
        "--atoms many|--atoms",
        "--lambda NaN|lambda must be a number",
        "--lambda 0.1 --nonzeros 3|give only one",
        "--gamma big|--gamma must be a number or auto",
        "--sample some|--sample must be a number of rows, or all",
        "--center both|--center must be one of",
        "--normalize l1|--normalize must be one of unit, none",
        "--solver newton|solver must be one of",
        "--ignore 13|from 1 to 12",
        "--threads 0|threads must be from 1",
        "--atom 3|Did you mean --atoms?",
        "--dictionary absent.csv|absent.csv"
      })
  void aBadOptionIsNamed(String options, String message) {
    assertThat(Cli.refused(teach(options))).contains(message);
    assertThat(model).doesNotExist();
  }

  @Test
  void outputsAreCheckedBeforeAnyRowIsRead() throws IOException {
    rows = files.text("rows.csv", "1,2\n3,NaN\n");
    Path link = Files.createSymbolicLink(files.file("link.csv"), rows);
    Path atoms = files.text("atoms.csv", "1,0\n");

    assertThat(Cli.refused("teach", rows, "-o", files.file("absent/m.sfm")))
        .contains("m.sfm", "folder does not exist");
    assertThat(Cli.refused("teach", rows, "-o", files.folder())).contains("is a folder");
    assertThat(Cli.refused("teach", rows, "-o", rows)).contains("is also an input");
    assertThat(Cli.refused(teach("--codes", link))).contains("link.csv", "is also an input");
    assertThat(Cli.refused(teach("--dictionary", atoms, "--codes", atoms)))
        .contains("is also an input");
    assertThat(Cli.refused(teach("--codes", model))).contains("two outputs");
    assertThat(Cli.refused(teach("--codes", files.file("codes.xls"))))
        .contains("codes.xls", ".npy");
    assertThat(Cli.refused("teach", rows, "-o", atoms)).contains("atoms.csv", ".sfm");
    assertThat(rows).hasContent("1,2\n3,NaN\n");
  }

  @Test
  void anInterruptLeavesTheOldModel() throws IOException {
    files.text("model.sfm", "old");
    Cli run = Cli.runUntil(() -> true, teach("--atoms 8"));

    assertThat(run.exit()).isEqualTo(130);
    assertThat(run.err()).isEqualToIgnoringNewLines("sparsefold: interrupted");
    assertThat(model).hasContent("old");
    assertThat(files.names()).containsExactlyInAnyOrder("rows.npy", "model.sfm");
  }

  private Object[] teach(String options, Object... more) {
    return Stream.of(new Object[] {"teach", rows, "-o", model}, options.split(" "), more)
        .flatMap(Arrays::stream)
        .toArray();
  }
}
