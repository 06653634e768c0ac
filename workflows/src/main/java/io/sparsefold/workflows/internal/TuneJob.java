package io.sparsefold.workflows.internal;

import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.training.Trial;
import io.sparsefold.training.Tuner;
import io.sparsefold.training.Tuning;
import io.sparsefold.training.internal.search.SearchCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Searches for an encoder from files, and saves the leaderboard and the best model. The search's
 * journal lies beside the model until then.
 *
 * @param training the job that each trial varies
 */
public record TuneJob(TrainJob training, Tuner.Builder tuner, Path leaderboard) {

  /** The best model, the leaderboard's rows by column name, and the rows that it learned from. */
  public record Summary(
      StoredModel model, List<Map<String, @Nullable Object>> table, int rows, double seconds) {}

  /** Where the leaderboard goes unless told otherwise: digits.leaderboard.csv for digits.sfm. */
  public static Path usualLeaderboard(Path model) {
    String name = String.valueOf(model.getFileName());
    return model.resolveSibling(name.replaceFirst("(?i)\\.sfm$", "") + ".leaderboard.csv");
  }

  /** Does the job. The files are those that the settings came from. */
  public Summary run(ExecutionContext context, Path... settingsFiles) {
    long start = System.nanoTime();
    Path output = training.output();
    Path journal = output.resolveSibling(output.getFileName() + ".search");
    DataInput data = training.data();
    List<Path> inputs = data.filesAnd(settingsFiles);
    if (training.teacherFile() != null) {
      inputs.add(training.teacherFile());
    }
    Outputs.requireModelName(output);
    Outputs.check(inputs, output, leaderboard, journal, SearchCheckpoint.trialFile(journal));
    Tuner checked =
        tuner
            .trainer(training.trainer().checkpoint(journal).resume(training.resume()).build())
            .build();
    if (!training.resume() && Files.exists(journal)) {
      context
          .listener()
          .warning(
              journal
                  + " is from an unfinished search and will be replaced; `resume` would go on from it");
    }
    Apprenticeship pair =
        Apprenticeship.of(
            data, training.teacherFile(), training.teacher(), training.seed(), context);
    Tuning tuning = data.blame(() -> checked.tune(pair.teacher(), pair.rows(), context.listener()));
    List<Map<String, @Nullable Object>> table = new ArrayList<>();
    tuning.leaderboard().forEach(trial -> table.add(row(table.size() + 1, trial)));
    TableWriter.write(
        leaderboard,
        List.copyOf(table.get(0).keySet()),
        table.stream().map(row -> new ArrayList<>(row.values())));
    Model best = DataInput.blame(leaderboard.toString(), tuning::best);
    best.save(output);
    try {
      Files.deleteIfExists(journal);
    } catch (IOException e) {
      throw AtomicFile.unwritable(journal, e);
    }
    return new Summary(
        StoredModel.of(best), table, pair.rows().rows(), (System.nanoTime() - start) / 1e9);
  }

  private static Map<String, @Nullable Object> row(int rank, Trial trial) {
    boolean failed = trial.status() == Trial.Status.FAILED;
    Map<String, @Nullable Object> row = new LinkedHashMap<>();
    row.put("rank", rank);
    row.put("trial", trial.number());
    row.put("status", Require.word(trial.status()));
    row.put("error", failed ? null : trial.error());
    row.put("microseconds", failed ? null : Math.round(1e3 * trial.microseconds()) / 1e3);
    row.put("encoder", Require.word(trial.encoder()));
    row.put("graph", Require.word(trial.graph()));
    row.put("layers", trial.layers());
    row.put("learning_rate", trial.learningRate());
    row.put("batch_size", trial.batchSize());
    row.put("augment", trial.augmentation());
    row.put("seconds", Math.round(1e2 * trial.seconds()) / 1e2);
    return row;
  }
}
