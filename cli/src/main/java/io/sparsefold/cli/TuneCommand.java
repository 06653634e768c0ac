package io.sparsefold.cli;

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
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

/** {@code sparsefold tune}. */
@Command(
    name = "tune",
    description = {
      "Search for the best encoder, and write a leaderboard.",
      "Layers, learning rate, batch size and augment are searched unless they are given."
    })
final class TuneCommand extends TrainingCommand {
  private final Argument<Path> leaderboard =
      option("--leaderboard FILE", Path.class)
          .help("The CSV table of trials (default: beside the model, NAME.leaderboard.csv).");
  private final Argument<Search> search =
      option("--search NAME", Search.class).help("random (default), grid or genetic.");
  private final Argument<Path> space =
      option("--space FILE", Path.class)
          .help(
              "The values to search, as JSON: {\"layers\": [2, 4], \"learning_rate\": {\"min\": 1e-4,"
                  + " \"max\": 1e-2}}. Other names: encoder, batch_size, augment.");
  private final Argument<Integer> trials =
      option("--trials N", Integer.class)
          .help("Most trials (default without --minutes: 20, or the whole grid of --space).");
  private final Argument<Double> minutes =
      option("--minutes X", Double.class).help("Most time for the trials.");
  private final Argument<Double> microseconds =
      option("--max-microseconds X", Double.class)
          .help("Choose only among encoders that take at most this long for a row.");

  @Override
  Result execute(Listener listener) {
    long began = System.nanoTime();

    String name = String.valueOf(output.file.get().getFileName());

    Path table =
        leaderboard.orElse(
            output
                .file
                .get()
                .resolveSibling(name.replaceFirst("(?i)\\.sfm$", "") + ".leaderboard.csv"));
    Trainer training = trainer(".search", listener);
    Tuner tuner = tuner().trainer(training).build();
    Tuning tuning =
        run(
            new Work<Tuning>(tuner::tune, tuner::tune, tuner::tune),
            training,
            space.orNull(),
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
    Tuner.Builder tuner = Tuner.builder();
    search.ifGiven(tuner::search);
    space.ifGiven(tuner::space);
    trials.ifGiven(tuner::trials);
    minutes.ifGiven(tuner::minutes);
    microseconds.ifGiven(tuner::maxMicroseconds);
    trainer.encoder.ifGiven(given -> tuner.keep("encoder"));
    trainer.layers.ifGiven(given -> tuner.keep("layers"));
    trainer.learningRate.ifGiven(given -> tuner.keep("learning_rate"));
    trainer.batchSize.ifGiven(given -> tuner.keep("batch_size"));
    trainer.augmentation.ifGiven(given -> tuner.keep("augment"));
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
