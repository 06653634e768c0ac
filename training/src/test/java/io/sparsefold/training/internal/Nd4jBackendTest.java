package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderInfo.Epoch;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Search;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.Trial;
import io.sparsefold.training.Tuner;
import io.sparsefold.training.Tuning;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The loop that CUDA runs, from start to finish on ND4J's CPU backend, for every kind. */
class Nd4jBackendTest {
  @TempDir Path folder;

  private final List<String> messages = new ArrayList<>();

  static Stream<Arguments> everyEncoder() {
    return Stream.of(EncoderKind.values())
        .flatMap(
            kind ->
                Architecture.of(kind).graphs().stream().map(graph -> Arguments.of(kind, graph)));
  }

  @ParameterizedTest
  @MethodSource("everyEncoder")
  void itLearnsAsTheDefaultBackendDoesAndCheckpointsMoveBetweenThem(
      EncoderKind kind, GraphMode graph) {
    Trainer.Builder usual = trainer(kind).graph(graph);
    Trainer.Builder nd4j = trainer(kind).graph(graph).backend(Backend.ND4J);
    List<Epoch> expected = history(usual);
    List<Epoch> unbroken = history(nd4j);

    Path there = folder.resolve("there.checkpoint");
    Path back = folder.resolve("back.checkpoint");
    stopInSecondEpoch(usual.checkpoint(there));
    stopInSecondEpoch(nd4j.checkpoint(back));
    List<Epoch> movedThere = history(nd4j.checkpoint(there).resume(true));
    List<Epoch> movedBack = history(usual.checkpoint(back).resume(true));

    assertThat(messages).filteredOn("resuming after epoch 1"::equals).hasSize(2);
    if (kind != EncoderKind.SHORTLIST) { // In ten steps, its loss moves more with the rows' order.
      assertThat(expected.get(1).trainingError()).isLessThan(expected.get(0).trainingError());
    }
    for (List<Epoch> history : List.of(unbroken, movedThere, movedBack)) {
      assertThat(history.get(1).validationError())
          .isCloseTo(expected.get(1).validationError(), withinPercentage(5));
      assertThat(history.get(1).trainingError())
          .isCloseTo(expected.get(1).trainingError(), withinPercentage(5));
    }
  }

  @ParameterizedTest
  @EnumSource(EncoderKind.class)
  void aStoppedRunResumesToTheWeightsOfAnUnbrokenOne(EncoderKind kind) {
    Trainer.Builder trainer =
        trainer(kind).backend(Backend.ND4J).checkpoint(folder.resolve("run.checkpoint"));
    EncoderParameters unbroken = Small.train(trainer, Small.SRSC).requireNetwork();

    stopInSecondEpoch(trainer);

    assertThat(Small.train(trainer.resume(true), Small.SRSC).requireNetwork()).isEqualTo(unbroken);
  }

  @ParameterizedTest
  @EnumSource(EncoderKind.class)
  void itStopsEarly(EncoderKind kind) {
    Trainer.Builder frozen =
        trainer(kind).epochs(50).patience(1).optimizer(Optimizer.SGD).learningRate(1e-30);

    assertThat(history(frozen.backend(Backend.ND4J))).hasSize(2);
  }

  /**
   * The rate rises until it diverges, which differs from kind to kind. No scorer makes a code
   * diverge.
   */
  @ParameterizedTest
  @EnumSource(value = EncoderKind.class, mode = EnumSource.Mode.EXCLUDE, names = "SHORTLIST")
  void itRecoversFromDivergence(EncoderKind kind) {
    Trainer.Builder trainer = trainer(kind).backend(Backend.ND4J).epochs(1);
    double rate = 1;
    while (messages.stream().noneMatch(message -> message.contains("diverged")) && rate < 1e9) {
      rate *= 30;
      assertThat(history(trainer.learningRate(rate / 30)))
          .hasSize(1)
          .allMatch(epoch -> epoch.validationError() < 1);
    }

    assertThat(messages).anyMatch(message -> message.contains("diverged in epoch 1; repeating it"));
  }

  @Test
  void sgdTakesTheFusedBackendsSteps() {
    Trainer.Builder sgd = trainer(EncoderKind.LISTA).optimizer(Optimizer.SGD).learningRate(0.3);
    float[] fused = Weights.of(Small.train(sgd, Small.SRSC)).values();

    assertThat(Weights.of(Small.train(sgd.backend(Backend.ND4J), Small.SRSC)).values())
        .containsExactly(fused, within(1e-4f));
  }

  @Test
  void aSearchOverEveryKindRunsOnIt() {
    String kinds =
        Stream.of(EncoderKind.values())
            .map(kind -> '"' + Require.word(kind) + '"')
            .collect(Collectors.joining(","));
    Trainer base = trainer(EncoderKind.FOLD).epochs(1).backend(Backend.ND4J).build();

    Tuning tuning =
        Tuner.builder()
            .trainer(base)
            .search(Search.GRID)
            .space("{\"encoder\": [" + kinds + "]}")
            .build()
            .tune(Small.SRSC, Small.ROWS, Listener.SILENT);

    assertThat(tuning.leaderboard())
        .hasSize(EncoderKind.values().length)
        .allMatch(trial -> trial.status() == Trial.Status.OK);
    assertThat(tuning.best().encoderInfo().orElseThrow().provenance().orElseThrow().settings())
        .containsEntry("backend", "nd4j");
  }

  private static Trainer.Builder trainer(EncoderKind kind) {
    return Small.trainer()
        .encoder(kind)
        .layers(2)
        .epochs(2)
        .augmentation(0)
        .batchSize(60)
        .threads(1);
  }

  private List<Epoch> history(Trainer.Builder trainer) {
    Listener listener =
        new Listener() {
          @Override
          public void notice(String message) {
            messages.add(message);
          }

          @Override
          public void warning(String message) {
            messages.add(message);
          }
        };
    return trainer
        .build()
        .train(Small.SRSC, Small.ROWS, listener)
        .encoderInfo()
        .orElseThrow()
        .history();
  }

  private static void stopInSecondEpoch(Trainer.Builder trainer) {
    assertThatThrownBy(
            () -> trainer.build().train(Small.SRSC, Small.ROWS, TrainerTest.stopPast(0.5)))
        .isInstanceOf(CancellationException.class);
  }
}
