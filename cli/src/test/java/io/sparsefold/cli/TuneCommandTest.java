package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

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

class TuneCommandTest {
  private Tables files;
  private Path rows;
  private Path model;

  @BeforeEach
  void writeRows(@TempDir Path folder) {
    files = new Tables(folder);
    rows = files.write("rows.npy", Synthetic.clustered(200, 8, 4, 0.5, 1));
    model = files.file("best.sfm");
  }

  @Test
  void aThreeByThreeGridEndsWithItsDivergedTrialsLast() throws IOException {
    Path space =
        files.text("space.json", "{\"layers\": [1, 2, 3], \"learning_rate\": [1e-3, 1e6, 3e-3]}");
    JsonObject result = Cli.json(tune("--search", "grid", "--space", space, "--trials", 20));

    List<String> lines = Files.readAllLines(files.file("best.leaderboard.csv"));
    assertThat(lines.get(0))
        .isEqualTo(
            "rank,trial,status,error,microseconds,encoder,graph,layers,learning_rate,batch_size,augment,seconds");
    List<String[]> trials = lines.stream().skip(1).map(line -> line.split(",", -1)).toList();
    assertThat(trials)
        .extracting(cells -> cells[7] + " " + cells[8])
        .hasSize(9)
        .doesNotHaveDuplicates();
    assertThat(trials.subList(0, 6)).extracting(cells -> Double.valueOf(cells[3])).isSorted();
    assertThat(trials.subList(6, 9))
        .extracting(cells -> cells[2] + " " + cells[8])
        .containsOnly("failed 1000000.0");
    assertThat(result.getAsJsonArray("trials").size()).isEqualTo(9);
    assertThat(Cli.json("info", model).getAsJsonObject("encoder").get("layers").getAsString())
        .isEqualTo(trials.get(0)[7]);
    assertThat(files.names())
        .containsOnly("rows.npy", "space.json", "best.sfm", "best.leaderboard.csv");
  }

  @Test
  void anInterruptedSearchResumes() throws IOException {
    Path running = files.file("best.sfm.search.trial");
    assertThat(Cli.runUntil(() -> Files.exists(running), tune("--trials", 2)).exit())
        .isEqualTo(Main.INTERRUPTED);
    assertThat(model).doesNotExist();
    assertThat(Cli.ok(tune("--trials", 2)).err()).contains("resuming after epoch 1");
    assertThat(model).exists();
    assertThat(files.names()).noneMatch(name -> name.contains(".search"));
  }

  @Test
  void aLimitThatNothingMeetsLeavesOnlyTheLeaderboard() {
    assertThat(Cli.refused(tune("--trials", 1, "--max-microseconds", 1e-6)))
        .contains("best.leaderboard.csv", "raise --max-microseconds");
    assertThat(files.file("best.leaderboard.csv")).content().contains("too-slow");
    assertThat(model).doesNotExist();
  }

  @Test
  void mistakesAreRefusedBeforeTheWork() throws IOException {
    Path space = files.text("space.json", "{\"layers\": [1, 2]}");
    assertThat(Cli.refused(tune("--space", space, "--layers", 3))).contains("--layers", "space");
    assertThat(Cli.refused(tune("--space", space, "--leaderboard", space)))
        .contains("also an input");
    assertThat(Cli.refused(tune("--space", files.file("none.json"))))
        .contains("none.json: no such file");
    assertThat(Cli.refused(tune("--space", rows))).contains("rows.npy: the space");
    assertThat(Cli.refused(tune("--search", "bayes"))).contains("random, grid, genetic");
    assertThat(Cli.refused(tune("--labels", 1))).contains("--ignore");
    assertThat(Cli.refused(tune("--trials", 0))).contains("trials must be at least 1");
    assertThat(files.names()).containsOnly("rows.npy", "space.json");
  }

  private Object[] tune(Object... more) {
    return Stream.concat(
            Stream.of(
                "tune",
                rows,
                "-o",
                model,
                "--method",
                "lasso",
                "--atoms",
                12,
                "--epochs",
                2,
                "--augment",
                1),
            Arrays.stream(more))
        .toArray();
  }
}
