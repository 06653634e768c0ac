package io.sparsefold.cli;

import static io.sparsefold.cli.CommandSurface.words;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Baseline;
import io.sparsefold.testkit.PublicApi;
import io.sparsefold.testkit.Releases;
import io.sparsefold.testkit.Synthetic;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Records the present build as a release, for {@link CompatibilityTest} to hold later ones to. */
@EnabledIfSystemProperty(named = Releases.RECORD, matches = ".+")
class ReleaseRecorder {
  private static final String TRAIN = "train ./rows.csv --layers 2 --epochs 2 --teacher ";

  /** The commands that make the saved models, by name. */
  private static final List<Map.Entry<String, String>> MODELS =
      List.of(
          Map.entry("srsc", "teach ./rows.csv --atoms 8"),
          Map.entry("graphsc", "teach ./rows.csv --atoms 8 --method graphsc --weights heat"),
          Map.entry("omp", "teach ./rows.csv --atoms 8 --method omp --nonzeros 2 --center rows"),
          Map.entry(
              "lasso",
              "teach ./rows.csv --atoms 8 --method lasso --non-negative --ridge 0.01 --ignore x3"
                  + " --center columns --standardize --pca 6"),
          Map.entry("fold", TRAIN + "./srsc.sfm"),
          Map.entry("fold-reference", TRAIN + "./graphsc.sfm --graph reference"),
          Map.entry("deep-srsc", TRAIN + "./srsc.sfm --encoder deep-srsc"),
          Map.entry("lista", TRAIN + "./lasso.sfm --encoder lista"),
          Map.entry("slim", "export ./fold.sfm --format slim"));

  /** The models that are also exported to Deeplearning4j. */
  private static final List<String> EXPORTS = List.of("fold", "lista");

  /** Commands that are interrupted once their file exists, and must resume in later releases. */
  private static final List<Map.Entry<String, String>> INTERRUPTED =
      List.of(
          Map.entry(
              "trained.sfm.checkpoint",
              "train ./rows.csv --teacher ./srsc.sfm --layers 2 --epochs 3 -o ./trained.sfm"),
          Map.entry(
              "tuned.sfm.search.trial",
              "tune ./rows.csv --teacher ./lasso.sfm --trials 2 --layers 2 --epochs 2 --augment 1"
                  + " -o ./tuned.sfm"));

  /** A search journal above this size holds a finished trial's encoder. */
  private static final int BYTES_WITH_WEIGHTS = 1500;

  /** Commands that together print every JSON field. */
  private static final String JSON =
      """
      teach ./table.csv --labels kind --id-column id --atoms 8 -o ./new.sfm --codes ./new.csv
      teach ./rows.csv --method omp --nonzeros 2 --atoms 8 --pca 6 -o ./new.sfm
      teach ./rows.csv --method graphsc --weights heat --solver fista --atoms 8 -o ./new.sfm
      train ./rows.csv --atoms 8 --layers 2 --epochs 1 -o ./new.sfm
      tune ./rows.csv --teacher ./lasso.sfm --trials 1 --layers 2 --epochs 1 --augment 1 -o ./new.sfm
      encode ./fold.sfm ./rows.csv -o ./new.npy --reconstruction ./new.csv
      encode ./fold.sfm ./rows.csv -o ./new.npz --exact
      encode ./lasso.sfm ./rows.csv -o ./new.npz --solver fista
      eval ./fold.sfm ./table.csv --labels kind --id-column id --report ./new.html
      eval ./lasso.sfm ./rows.csv
      cluster ./table.csv --labels kind --id-column id -k 3 -o ./new.csv
      cluster ./rows.csv --model ./fold.sfm -k 3 -o ./new.csv
      classify ./table.csv --labels kind --id-column id --model ./fold.sfm --folds 2
      classify ./table.csv --labels kind --id-column id --atoms 8 --test ./table.csv --test-labels kind -o ./new.csv
      classify ./images --atoms 8 --folds 2 --layers 2 --epochs 1 --save-model ./new.sfm
      race ./rows.csv --method lasso --atoms 8 --solvers fista --time-limit 1 --report ./new.html
      export ./fold.sfm --format onnx -o ./new.onnx
      info ./fold.sfm
      info ./lista.sfm
      info ./omp.sfm
      info ./table.csv --labels kind --id-column id
      info ./fold.codes.npy
      reproduce --list
      reproduce srsc-2 --quick --seeds 1 --data ./sets -o ./tables
      demo -o ./demo
      """;

  @Test
  void record(@TempDir Path work) throws Exception {
    Path release = Releases.create();
    Baseline.write(release.resolve("api.txt"), PublicApi.of(libraries()));
    Baseline.write(release.resolve("options.txt"), CommandSurface.options());
    writeRows(release);
    for (Map.Entry<String, String> model : MODELS) {
      String name = "./" + model.getKey();
      Cli.ok(words(model.getValue() + " -o " + name + ".sfm", release));
      Cli.ok(words("encode %s.sfm ./rows.csv -o %<s.codes.npy".formatted(name), release));
    }
    for (String name : EXPORTS) {
      Cli.ok(words("export ./%s.sfm --format dl4j -o ./%<s.dl4j.zip".formatted(name), release));
    }

    Map<String, Set<String>> resumable = new LinkedHashMap<>();
    for (Map.Entry<String, String> job : INTERRUPTED) {
      Path file = release.resolve(job.getKey());
      File state = release.resolve(job.getKey().replace(".trial", "")).toFile();
      Cli run =
          Cli.runUntil(
              () -> Files.exists(file) && state.length() > BYTES_WITH_WEIGHTS,
              words(job.getValue(), release));
      assertThat(run.exit()).as(run.err()).isEqualTo(Main.INTERRUPTED);
      resumable.put(job.getValue(), Set.of(job.getKey()));
    }
    Baseline.write(release.resolve("interrupted.txt"), resumable);

    CompatibilityTest.copy(release, work);
    Map<String, Set<String>> fields = new LinkedHashMap<>();
    JSON.lines().forEach(command -> fields.put(command, CommandSurface.jsonFields(command, work)));
    Baseline.write(release.resolve("json.txt"), fields);
  }

  /** The modules that users depend on. The Spark module has its own recorder. */
  private static List<Path> libraries() throws IOException {
    try (Stream<Path> modules = Files.list(Path.of(".."))) {
      return modules
          .filter(module -> Files.isDirectory(module.resolve("src/main/java")))
          .filter(module -> !module.getFileName().toString().matches("testkit|benchmarks|spark"))
          .toList();
    }
  }

  /** Writes the same rows with a header alone, and with ids and labels too. */
  private static void writeRows(Path folder) throws IOException {
    DenseMatrix rows = Synthetic.clustered(60, 10, 3, 0.3, 1);
    StringBuilder plain = new StringBuilder("x1,x2,x3,x4,x5,x6,x7,x8,x9,x10\n");
    StringBuilder labelled = new StringBuilder("id,kind," + plain);
    for (int i = 0; i < rows.rows(); i++) {
      StringBuilder values = new StringBuilder();
      for (float value : rows.row(i)) {
        values.append(String.format(Locale.ROOT, ",%.3f", value));
      }
      plain.append(values.substring(1)).append('\n');
      labelled.append("r").append(i).append(',').append("abc".charAt(i % 3));
      labelled.append(values).append('\n');
    }
    Files.writeString(folder.resolve("rows.csv"), plain);
    Files.writeString(folder.resolve("table.csv"), labelled);
  }
}
