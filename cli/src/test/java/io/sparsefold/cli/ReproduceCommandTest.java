package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReproduceCommandTest {
  @TempDir Path folder;

  @Test
  void aMissingDataSetIsNamedAndSkipped() {
    Path out = folder.resolve("out");
    Cli run = Cli.ok("reproduce", "srsc", "graphsc", "dual", "--data", folder, "-o", out);
    assertThat(run.out()).contains("skipped").doesNotContain("done", "partial");
    assertThat(run.err()).contains("usps.h5", "COIL100.mat", "cifar10", "caltech101-subset");
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void aTableRunsOnTheSetsThatAreThere() throws IOException {
    Path gestures = Files.createDirectory(folder.resolve("gesture-phase"));
    DenseMatrix rows = Synthetic.clustered(20, 4, 2, 0.05, 1);
    for (String name : List.of("a1", "a2", "a3", "b1", "b3", "c1", "c3")) {
      TableWriter.write(
          gestures.resolve(name + "_va3.csv"),
          List.of("1", "2", "3", "4", "Phase"),
          IntStream.range(0, 20).mapToObj(i -> line(rows.row(i), i % 2 == 0 ? "D" : "P")));
    }
    Path out = folder.resolve("out");
    JsonObject result = Cli.json("reproduce", "srsc-2", "--quick", "--data", folder, "-o", out);
    assertThat(result.toString()).contains("partial");
    assertThat(out.resolve("srsc-2.md"))
        .content()
        .contains("COIL20.mat", "bare graph", "lasso, inner product")
        .contains("| k-means on the input | 1.000 ± 0.000 (0.3868) |");
    assertThat(out.resolve("srsc-2.csv"))
        .content()
        .contains("k-means on the input,Gestures,0.3868,1.0,0.0,2");
    assertThat(
            Cli.ok(
                    "reproduce",
                    "srsc-2",
                    "--quick",
                    "--seeds=1",
                    "--data",
                    folder,
                    "-o",
                    folder.resolve("again"))
                .out())
        .contains("\n| k-means on the input | 1.000 (0.3868) |");
    assertThat(out.resolve("srsc-2.html")).content().contains("<table");
  }

  @Test
  @RealData
  void quickRunsOnUspsBeatTheirControlsAndChance() {
    JsonObject result =
        Cli.json(
            "reproduce",
            "srsc-4",
            "srsc-9",
            "srsc-labels-usps",
            "graphsc-1",
            "--quick",
            "--seeds=1",
            "--data=" + Shared.path("data"),
            "--output=" + folder);
    String atoms = "atoms = 300";
    assertThat(measured(result, "Deep-SRSC, support", atoms)).isGreaterThan(0.4);
    assertThat(measured(result, "6-layer network", atoms))
        .isLessThan(measured(result, "all zeros", atoms));
    assertThat(measured(result, "SRSC", "labels a class = 20")).isLessThan(0.3);
    assertThat(measured(result, "GraphSC", "m = 500")).isLessThan(25);
  }

  @Test
  void mistakesAreRefusedByName() {
    assertThat(Cli.refused("reproduce", "table-9", "--data", folder, "-o", folder))
        .contains("srsc-9");
    assertThat(Cli.refused("reproduce", "--data", folder.resolve("x"), "-o", folder))
        .contains("--data");
    assertThat(Cli.ok("reproduce", "--list").out()).contains("srsc-10", "graphsc-sweeps", "dual-2");
  }

  private static double measured(JsonObject result, String row, String column) {
    return result.getAsJsonArray("experiments").asList().stream()
        .flatMap(one -> one.getAsJsonObject().getAsJsonArray("figures").asList().stream())
        .map(JsonElement::getAsJsonObject)
        .filter(figure -> figure.get("row").getAsString().equals(row))
        .filter(figure -> figure.get("column").getAsString().equals(column))
        .findFirst()
        .orElseThrow()
        .get("measured")
        .getAsDouble();
  }

  private static List<Object> line(float[] row, String label) {
    List<Object> cells = new ArrayList<>();
    IntStream.range(0, row.length).forEach(j -> cells.add(row[j]));
    cells.add(label);
    return cells;
  }
}
