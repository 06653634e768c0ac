package io.sparsefold.cli;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.training.Device;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import io.sparsefold.training.Trainer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The trainer's options. One that is left out stays null, and the trainer's default holds. */
final class TrainOptions {
  @Option(
      names = "--teacher",
      paramLabel = "MODEL",
      description = "A model from teach. Without one, the teacher's options apply.")
  @Nullable Path teacherFile;

  @Option(
      names = "--encoder",
      paramLabel = "NAME",
      description = "fold (default), lista or deep-srsc.")
  @Nullable EncoderKind encoder;

  @Option(names = "--layers", paramLabel = "N", description = "Depth of the encoder (default: 6).")
  @Nullable Integer layers;

  @Option(
      names = "--graph",
      paramLabel = "NAME",
      description =
          "Where the encoder finds neighbours: none (default), reference (default for deep-srsc) or batch.")
  @Nullable GraphMode graph;

  @Option(names = "--epochs", paramLabel = "N", description = "Most epochs (default: 30).")
  @Nullable Integer epochs;

  @Option(
      names = "--batch-size",
      paramLabel = "N",
      description = "Rows in a step (default: 512, or fewer on little data).")
  @Nullable Integer batchSize;

  @Option(
      names = "--learning-rate",
      paramLabel = "X",
      description = "Highest learning rate (default: 0.001).")
  @Nullable Double learningRate;

  @Option(names = "--optimizer", paramLabel = "NAME", description = "adam (default) or sgd.")
  @Nullable String optimizer;

  @Option(
      names = "--schedule",
      paramLabel = "NAME",
      description = "linear (default), or step: a tenth of the rate after each third.")
  @Nullable String schedule;

  @Option(
      names = "--augment",
      paramLabel = "X",
      description = "Fresh rows an epoch draws for each real one (default: 20, up to 60,000 rows).")
  @Nullable Double augmentation;

  @Option(
      names = "--validation",
      paramLabel = "X",
      description = "Share of the rows that is held out (default: 0.1).")
  @Nullable Double validation;

  @Option(
      names = "--patience",
      paramLabel = "N",
      description = "Stop after so many epochs without progress (default: 10; 0 never).")
  @Nullable Integer patience;

  @Option(names = "--device", paramLabel = "NAME", description = "auto (default), cpu or cuda.")
  @Nullable String device;

  @Option(names = "--resume", description = "Go on from where the same command was stopped.")
  boolean resume;

  /** The trainer's settings. A teacher that is given cannot also be described. */
  Trainer.Builder builder(CommonOptions common, TeachOptions teacher) {
    List<String> unused =
        teacher.given().stream().filter(name -> !name.equals("--sample")).toList();
    if (teacherFile != null && !unused.isEmpty()) {
      throw new InputException(
          "--teacher gives a model that is taught already, so leave out "
              + String.join(", ", unused));
    }
    Trainer.Builder trainer = Trainer.builder().seed(common.seed).threads(common.threads);
    Optional.ofNullable(encoder).ifPresent(trainer::encoder);
    word("--optimizer", optimizer, Optimizer.class).ifPresent(trainer::optimizer);
    word("--schedule", schedule, Schedule.class).ifPresent(trainer::schedule);
    word("--device", device, Device.class).ifPresent(trainer::device);
    Optional.ofNullable(layers).ifPresent(trainer::layers);
    Optional.ofNullable(graph).ifPresent(trainer::graph);
    Optional.ofNullable(epochs).ifPresent(trainer::epochs);
    Optional.ofNullable(batchSize).ifPresent(trainer::batchSize);
    Optional.ofNullable(learningRate).ifPresent(trainer::learningRate);
    Optional.ofNullable(augmentation).ifPresent(trainer::augmentation);
    Optional.ofNullable(validation).ifPresent(trainer::validation);
    Optional.ofNullable(patience).ifPresent(trainer::patience);
    return trainer;
  }

  private static <E extends Enum<E>> Optional<E> word(
      String option, @Nullable String given, Class<E> type) {
    return Optional.ofNullable(given).map(word -> Require.oneOf(option, word, type));
  }
}
