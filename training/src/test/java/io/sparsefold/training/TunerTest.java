package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trial.Status;
import io.sparsefold.training.internal.DistillationDataset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TunerTest {
  private static final Matrix ROWS = Synthetic.clustered(200, 8, 4, 0.5, 1);
  private static final Model TEACHER =
      Teacher.builder().atoms(12).gamma(0.01).threads(1).build().teach(ROWS, Listener.SILENT);

  @TempDir Path folder;

  @Test
  void theDefaultSpaceStartsFromTheTrainerAndKeepsWhatItIsTold() {
    Trainer trainer = brief().layers(3).build();
    Tuning tuning =
        Tuner.builder().trainer(trainer).keep("layers").trials(3).build().tune(TEACHER, ROWS);
    assertThat(tuning.leaderboard()).extracting(Trial::layers).containsExactly(3, 3, 3);
    assertThat(tuning.leaderboard()).extracting(Trial::error).isSorted();
    assertThat(tuning.leaderboard().get(0).error())
        .isLessThanOrEqualTo(validationError(trainer.train(TEACHER, ROWS, Listener.SILENT)) + 1e-6);
  }

  @ParameterizedTest
  @EnumSource
  void theWinnerIsWhatTrainingWithItsSettingsGives(GraphMode graph) {
    Tuning tuning =
        grid(brief().graph(graph), "{\"encoder\": [\"fold\", \"lista\", \"deep-srsc\"]}")
            .build()
            .tune(TEACHER, ROWS);
    Trial winner = tuning.leaderboard().get(0);
    Model alone =
        brief()
            .encoder(winner.encoder())
            .graph(winner.graph())
            .build()
            .train(TEACHER, ROWS, Listener.SILENT);
    assertThat(weights(tuning.best())).isEqualTo(weights(alone));
    assertThat(winner.error()).isCloseTo(validationError(alone), within(1e-5));
  }

  @Test
  void whenNoTrialIsUsableTheLeaderboardSaysWhy() {
    Tuning slow =
        grid(brief(), "{\"learning_rate\": [1e6, 0.001]}")
            .maxMicroseconds(1e-6)
            .build()
            .tune(TEACHER, ROWS);
    assertThat(slow.leaderboard())
        .extracting(Trial::status)
        .containsExactly(Status.TOO_SLOW, Status.FAILED);
    assertThatThrownBy(slow::best).isInstanceOf(InputException.class).hasMessageContaining("limit");
    Tuning failed = grid(brief(), "{\"learning_rate\": 1e6}").build().tune(TEACHER, ROWS);
    assertThatThrownBy(failed::best).hasMessageContaining("every trial diverged");
  }

  @Test
  void aSpentBudgetOfMinutesStillGivesOneEncoder() {
    Tuning tuning =
        Tuner.builder().trainer(brief().build()).minutes(1e-9).build().tune(TEACHER, ROWS);
    assertThat(tuning.leaderboard()).hasSize(1);
    assertThat(tuning.best().hasEncoder()).isTrue();
  }

  @Test
  void theTrialThatOutlastsTheMinutesIsDropped() {
    Trainer.Builder kept = brief().checkpoint(folder.resolve("search"));
    Tuner.Builder tuner = grid(kept, "{\"layers\": [1, 2]}");
    List<Trial> first = tuner.trials(1).build().tune(TEACHER, ROWS).leaderboard();
    tuner.trials(2).minutes((first.get(0).seconds() + 1e-7) / 60);
    assertThat(tuner.build().tune(TEACHER, ROWS).leaderboard()).isEqualTo(first);
  }

  @Test
  void aStoppedSearchResumesToTheSameEndWithoutRepeatingTrials() {
    Tuning unbroken = genetic(brief()).tune(TEACHER, ROWS);
    Trainer.Builder kept = brief().checkpoint(folder.resolve("search"));
    Listener stopsInTrialSeven =
        new Listener() {
          private volatile boolean stop;

          @Override
          public void progress(String stage, long done, long total) {
            stop = stage.startsWith("trial 7") && done > 0.6 * total;
          }

          @Override
          public boolean cancelled() {
            return stop;
          }
        };
    assertThatThrownBy(() -> genetic(kept).tune(TEACHER, ROWS, stopsInTrialSeven))
        .isInstanceOf(CancellationException.class);

    Set<String> stages = new LinkedHashSet<>();
    List<String> notices = new CopyOnWriteArrayList<>();
    Listener heard =
        new Listener() {
          @Override
          public void progress(String stage, long done, long total) {
            stages.add(stage);
          }

          @Override
          public void notice(String message) {
            notices.add(message);
          }
        };
    Tuning resumed = genetic(kept.threads(2)).tune(TEACHER, ROWS, heard);
    assertThat(stages)
        .filteredOn(stage -> stage.startsWith("trial"))
        .containsExactly("trial 7 of 8", "trial 8 of 8");
    assertThat(notices).contains("resuming after epoch 1");
    assertThat(resumed.leaderboard())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("seconds", "microseconds")
        .isEqualTo(unbroken.leaderboard());
    assertThat(weights(resumed.best())).isEqualTo(weights(unbroken.best()));
  }

  @Test
  void anotherSearchOrADamagedOneIsNotResumed() throws IOException {
    Path file = folder.resolve("search");
    Trainer.Builder kept = brief().checkpoint(file);
    grid(kept, "{\"layers\": 2}").build().tune(TEACHER, ROWS);
    Tuner other = grid(kept, "{\"layers\": 3}").build();
    assertThatThrownBy(() -> other.tune(TEACHER, ROWS))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("other settings");
    Files.writeString(file, "PK");
    assertThatThrownBy(() -> other.tune(TEACHER, ROWS))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("damaged");
  }

  private static Trainer.Builder brief() {
    return Trainer.builder()
        .epochs(2)
        .augmentation(1)
        .threads(1)
        .device(Device.CPU)
        .listener(Listener.SILENT);
  }

  private static Tuner.Builder grid(Trainer.Builder trainer, String space) {
    return Tuner.builder().trainer(trainer.build()).search(Search.GRID).space(space);
  }

  private static Tuner genetic(Trainer.Builder trainer) {
    String space = "{\"layers\": [1, 2, 3], \"learning_rate\": {\"min\": 1e-4, \"max\": 1e-2}}";
    return grid(trainer, space).search(Search.GENETIC).trials(8).build();
  }

  private static float[] weights(Model model) {
    return Weights.of(model).values();
  }

  private static double validationError(Model model) {
    DistillationDataset dataset =
        new DistillationDataset(
            TEACHER, ROWS, Provenances.hash(ROWS), 0.1, 0, ExecutionContext.SERIAL);
    boolean batch = model.requireNetwork().graph() == GraphMode.BATCH;
    return dataset.judge(batch, ExecutionContext.SERIAL).applyAsDouble(model);
  }
}
