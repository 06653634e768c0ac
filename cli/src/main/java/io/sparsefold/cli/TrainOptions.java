package io.sparsefold.cli;

import static io.sparsefold.cli.Arguments.set;

import io.sparsefold.core.InputException;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import io.sparsefold.training.Trainer;
import java.nio.file.Path;
import java.util.List;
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
      names = "--true-codes",
      paramLabel = "CODES",
      description =
          "Learn these codes, with no teacher: those of DATA or, without it, of rows made by --dictionary.")
  @Nullable String trueCodes;

  @Option(
      names = "--simulate",
      paramLabel = "SHARE",
      description =
          "Learn fresh codes for --dictionary, whose values are standard normal with this chance, else 0.")
  @Nullable Double simulate;

  @Option(
      names = "--encoder",
      paramLabel = "NAME",
      description =
          "fold (default), shortlist (default for omp and from 1,024 atoms), lista or deep-srsc.")
  @Nullable EncoderKind encoder;

  @Option(
      names = "--layers",
      paramLabel = "N",
      description = "Depth of the encoder (default: 6; true codes: 16; shortlist: 4).")
  @Nullable Integer layers;

  @Option(
      names = "--initial-encoder",
      paramLabel = "MODEL",
      description = "Start from this model's encoder, and take its kind, layers and graph.")
  @Nullable Path initialEncoder;

  @Option(
      names = "--shortlist",
      paramLabel = "N",
      description = "Candidates in a round of shortlist (default: by the nonzeros, at least 24).")
  @Nullable Integer shortlist;

  @Option(
      names = "--graph",
      paramLabel = "NAME",
      description =
          "Where the encoder finds neighbours: none (default), reference (default for deep-srsc) or batch.")
  @Nullable GraphMode graph;

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description =
          "Most epochs (default: 6 to 30, by the rows; true codes: 10; shortlist: 2, or 0 for omp).")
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
  @Nullable Optimizer optimizer;

  @Option(
      names = "--schedule",
      paramLabel = "NAME",
      description = "linear (default), or step: a tenth of the rate after each third.")
  @Nullable Schedule schedule;

  @Option(
      names = "--augment",
      paramLabel = "X",
      description =
          "Augmented rows an epoch draws for each real one (default: 20, up to 60,000 rows; shortlist: 0).")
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

  @Option(
      names = "--noise",
      paramLabel = "X",
      description =
          "Learn to remove Gaussian noise of this standard deviation, in the input's units.")
  @Nullable Double noise;

  @Option(
      names = "--drop",
      paramLabel = "SHARE",
      description = "Learn to fill in this share of missing values.")
  @Nullable Double drop;

  @Option(
      names = "--device",
      paramLabel = "NAME",
      description =
          "auto (default: a discrete GPU if one works), cpu, gpu, or cuda (through ND4J).")
  @Nullable Device device;

  @Option(
      names = "--backend",
      paramLabel = "NAME",
      description = "fused (default on a CPU), opencl (default on a GPU) or nd4j.")
  @Nullable Backend backend;

  @Option(
      names = "--resume",
      description = "Also accept a checkpoint of an earlier version. Others resume without this.")
  boolean resume;

  /** Refuses labels, unless they name by number a column that a given teacher never saw. */
  void refuseLabels(InputOptions input) {
    if (input.labels != null && (teacherFile == null || !input.labels.matches("\\d+"))) {
      throw new InputException(
          "an encoder learns without classes, so leave out --labels"
              + (teacherFile == null
                  ? "; to set a column aside, name it with --ignore"
                  : ": the teacher picks its own columns"));
    }
  }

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
    set(encoder, trainer::encoder);
    set(optimizer, trainer::optimizer);
    set(schedule, trainer::schedule);
    set(device, trainer::device);
    set(backend, trainer::backend);
    set(initialEncoder, file -> trainer.initialEncoder(Model.load(file)));
    set(layers, trainer::layers);
    set(shortlist, trainer::shortlist);
    set(graph, trainer::graph);
    set(epochs, trainer::epochs);
    set(batchSize, trainer::batchSize);
    set(learningRate, trainer::learningRate);
    set(augmentation, trainer::augmentation);
    set(validation, trainer::validation);
    set(noise, trainer::noise);
    set(drop, trainer::drop);
    set(patience, trainer::patience);
    set(teacher.sample, text -> trainer.sample(Arguments.sampleSize(text)));
    return trainer.resume(resume);
  }
}
