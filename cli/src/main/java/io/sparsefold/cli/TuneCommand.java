package io.sparsefold.cli;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.training.Search;
import io.sparsefold.training.Tuner;
import io.sparsefold.workflows.internal.TrainJob;
import io.sparsefold.workflows.internal.TuneJob;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sparsefold tune}. */
@Command(
    name = "tune",
    description = {
      "Search for the best encoder, and write a leaderboard.",
      "Encoder, layers, learning rate, batch size and augment are searched unless they are given."
    })
final class TuneCommand extends Subcommand {
  @Parameters(paramLabel = "DATA", arity = "1..*", description = InputOptions.DATA)
  List<String> data;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      required = true,
      description = "The .sfm file to write, with the best encoder.")
  Path output;

  @Option(
      names = "--leaderboard",
      paramLabel = "FILE",
      description = "The CSV table of trials (default: beside the model, NAME.leaderboard.csv).")
  @Nullable Path leaderboard;

  @Option(
      names = "--search",
      paramLabel = "NAME",
      description = "random (default), grid or genetic.")
  String search = Require.word(Search.RANDOM);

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

  @Mixin TrainOptions trainer;
  @Mixin TeachOptions teacher;
  @Mixin InputOptions input;

  @Override
  Result execute(ExecutionContext context) {
    TrainJob training =
        new TrainJob(
            teacher.data(input, data),
            trainer.teacherFile,
            teacher.builder(common),
            trainer.builder(common, teacher),
            trainer.resume,
            common.seed,
            output);
    Path table = leaderboard != null ? leaderboard : TuneJob.usualLeaderboard(output);
    Path[] files =
        Stream.concat(Arrays.stream(teacher.files()), Stream.ofNullable(space))
            .toArray(Path[]::new);
    TuneJob.Summary summary = new TuneJob(training, tuner(), table).run(context, files);
    return new Result()
        .put("model", output)
        .put("leaderboard", table)
        .put("rows", summary.rows())
        .put("columns", summary.model().inputWidth())
        .putAll(ModelResults.problem(summary.model()))
        .put("seconds", summary.seconds())
        .put("encoder", ModelResults.encoder(summary.model()))
        .put("trials", summary.table());
  }

  private Tuner.Builder tuner() {
    Tuner.Builder tuner = Tuner.builder().search(Require.oneOf("--search", search, Search.class));
    Optional.ofNullable(space).ifPresent(tuner::space);
    Optional.ofNullable(trials).ifPresent(tuner::trials);
    Optional.ofNullable(minutes).ifPresent(tuner::minutes);
    Optional.ofNullable(microseconds).ifPresent(tuner::maxMicroseconds);
    Optional.ofNullable(trainer.encoder).ifPresent(given -> tuner.keep("encoder"));
    Optional.ofNullable(trainer.layers).ifPresent(given -> tuner.keep("layers"));
    Optional.ofNullable(trainer.learningRate).ifPresent(given -> tuner.keep("learning_rate"));
    Optional.ofNullable(trainer.batchSize).ifPresent(given -> tuner.keep("batch_size"));
    Optional.ofNullable(trainer.augmentation).ifPresent(given -> tuner.keep("augment"));
    return tuner;
  }
}
