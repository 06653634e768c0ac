package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.models.Model;
import io.sparsefold.training.Search;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.Trial;
import io.sparsefold.training.Tuner;
import io.sparsefold.training.Tuning;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code sparsefold tune}. */
@Command(
    name = "tune",
    description = {
      "Search for the best encoder, and write a leaderboard.",
      "Layers, learning rate, batch size and augment are searched unless they are given."
    })
final class TuneCommand extends TrainingCommand {

  @Option(
      names = "--leaderboard",
      paramLabel = "FILE",
      description = "The CSV table of trials (default: beside the model, NAME.leaderboard.csv).")
  @Nullable Path leaderboard;

  @Option(
      names = "--search",
      paramLabel = "NAME",
      description = "random (default), grid or genetic.")
  Search search = Search.RANDOM;

  @Option(
      names = "--space",
      paramLabel = "FILE",
      description =
          "The values to search, as JSON: {\"layers\": [2, 4], \"learning_rate\": {\"min\": 1e-4,"
              + " \"max\": 1e-2}}. Other names: encoder, batch_size, augment.")
  @Nullable Path space;

  @Option(
      names = "--trials",
      paramLabel = "N",
      description = "Most trials (default without --minutes: 20, or the whole grid of --space).")
  @Nullable Integer trials;

  @Option(names = "--minutes", paramLabel = "X", description = "Most time for the trials.")
  @Nullable Double minutes;

  @Option(
      names = "--max-microseconds",
      paramLabel = "X",
      description = "Choose only among encoders that take at most this long for a row.")
  @Nullable Double microseconds;

  @Override
  Result execute(Listener listener) {
    long began = System.nanoTime();

    String name = String.valueOf(output.file.getFileName());

    Path table =
        Objects.requireNonNullElse(
            leaderboard,
            output.file.resolveSibling(name.replaceFirst("(?i)\\.sfm$", "") + ".leaderboard.csv"));
    Trainer training = trainer(".search", listener);
    Tuner tuner = tuner().trainer(training).build();
    Tuning tuning =
        run(
            new Work<Tuning>(tuner::tune, tuner::tune, tuner::tune),
            training,
            space,
            table,
            listener);
    List<Map<String, @Nullable Object>> trials = new ArrayList<>();
    tuning.leaderboard().forEach(trial -> trials.add(row(trials.size() + 1, trial)));
    Runnable leaderboard =
        () ->
            Datasets.writeTable(
                List.copyOf(trials.get(0).keySet()),
                trials.stream().map(row -> new ArrayList<>(row.values())),
                table);
    if (tuning.leaderboard().get(0).status() != Trial.Status.OK) {
      leaderboard.run(); // It says why no trial gave a model.
      training
          .deleteCheckpoint(); // It holds no encoder, and would stop a search with other limits.
    }
    Model best = Arguments.about(table, List.of(), tuning::best);
    OutputFiles.together(
        () -> {
          leaderboard.run();
          output.save(best);
        });
    return finish(best, training, began)
        .put("leaderboard", table)
        .put("trials", trials)
        .json("default_error", tuning.defaultError())
        .text(tuning.verdict());
  }

  private Tuner.Builder tuner() {
    Tuner.Builder tuner = Tuner.builder().search(search);
    set(space, tuner::space);
    set(trials, tuner::trials);
    set(minutes, tuner::minutes);
    set(microseconds, tuner::maxMicroseconds);
    set(trainer.encoder, given -> tuner.keep("encoder"));
    set(trainer.layers, given -> tuner.keep("layers"));
    set(trainer.learningRate, given -> tuner.keep("learning_rate"));
    set(trainer.batchSize, given -> tuner.keep("batch_size"));
    set(trainer.augmentation, given -> tuner.keep("augment"));
    return tuner;
  }

  private static Map<String, @Nullable Object> row(int rank, Trial trial) {
    boolean failed = trial.status() == Trial.Status.FAILED;
    Map<String, @Nullable Object> row = new LinkedHashMap<>();
    row.put("rank", rank);
    row.put("trial", trial.number());
    row.put("status", Arguments.word(trial.status()));
    row.put("error", failed ? null : trial.error());
    row.put("microseconds", failed ? null : Math.round(1e3 * trial.microseconds()) / 1e3);
    row.put("encoder", Arguments.word(trial.encoder()));
    row.put("graph", Arguments.word(trial.graph()));
    row.put("layers", trial.layers());
    row.put("learning_rate", trial.learningRate());
    row.put("batch_size", trial.batchSize());
    row.put("augment", trial.augmentation());
    row.put("seconds", Math.round(1e2 * trial.seconds()) / 1e2);
    return row;
  }
}
