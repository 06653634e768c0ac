package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RaceCommandTest {
  private Path data = Path.of("");

  @BeforeEach
  void writeRows(@TempDir Path folder) throws IOException {
    data = folder.resolve("rows.csv");
    Files.write(
        data,
        Stream.of(Synthetic.clustered(60, 8, 3, 0.5, 1).array())
            .map(row -> Arrays.toString(row).replaceAll("[\\[\\] ]", ""))
            .toList());
  }

  @Test
  void everyGraphscSolverReachesTheAccuracyAndTheFastestWins() {
    Path page = data.resolveSibling("race.html");
    JsonObject result = Cli.json("race", data, "--gamma", 1, "--report", page);
    List<JsonObject> lines = lines(result);
    assertThat(lines).hasSize(12).allMatch(line -> line.get("suboptimality").getAsDouble() <= 1e-4);
    assertThat(lines.stream().map(line -> line.get("seconds").getAsDouble())).isSorted();
    assertThat(result.get("winner")).isEqualTo(lines.get(0).get("solver"));
    assertThat(page).content().contains("<svg", "nadga", "The winner is");
  }

  @Test
  void aSolverThatCannotRunSaysWhy() {
    String out = Cli.ok("race", data, "--method", "lasso", "--solvers", "nadga,ccd").out();
    assertThat(out).contains("a neighbour for every row");
    assertThat(out.lines().toList()).last().asString().startsWith("The winner is ccd");
  }

  @Test
  void solversAreSelectableAndCertifiedInTeachAndEncode() {
    Path model = data.resolveSibling("model.sfm");
    Path codes = data.resolveSibling("codes.npy");
    for (String name : List.of("blockwise", "augmented-lagrangian", "nadga")) {
      String solver = "--solver=" + name;
      JsonObject taught =
          Cli.json("teach", data, "-o", model, "--method=graphsc", "--ridge=0.1", solver);
      JsonObject encoded = Cli.json("encode", model, data, "-o", codes, "--exact", solver);
      assertThat(taught.get("certificate").getAsDouble()).isStrictlyBetween(0.0, 1e-5);
      assertThat(encoded.get("certificate").getAsDouble()).isStrictlyBetween(0.0, 1e-5);
    }
  }

  @Test
  void srscSolversRaceToTheSameCodes() {
    assertThat(lines(Cli.json("race", data, "--method", "srsc", "--solvers", "pgd,working-set")))
        .hasSize(2)
        .allMatch(line -> line.get("suboptimality").getAsDouble() <= 1e-4);
  }

  @Test
  void theTimeLimitStopsASolver() {
    assertThat(Cli.ok("race", data, "--solvers", "ista", "--time-limit", 1e-9).out())
        .contains("needs over", "No solver reached");
  }

  @Test
  void badRulesAreRefused() {
    assertThat(Cli.refused("race", data, "--solvers", "lars")).contains("feature-sign", "lars");
    assertThat(Cli.refused("race", data, "--accuracy", 0)).contains("--accuracy");
    assertThat(Cli.refused("race", data, "--report", data)).contains("is also an input");
  }

  private static List<JsonObject> lines(JsonObject result) {
    return result.getAsJsonArray("solvers").asList().stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }
}
