package io.sparsefold.cli;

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

/** The trainer's options. */
final class TrainOptions extends OptionGroup {
  private final Trainer.Builder trainer = Trainer.builder();

  final Argument<Path> teacherFile =
      option("--teacher MODEL", Path.class)
          .help("A model from teach. Without one, the teacher's options apply.");
  final Argument<String> trueCodes =
      option("--true-codes CODES", String.class)
          .help(
              "Learn these codes, with no teacher: those of DATA or, without it, of rows made by --dictionary.");
  final Argument<Double> simulate =
      option("--simulate SHARE", Double.class)
          .help(
              "Learn fresh codes for --dictionary, whose values are standard normal with this chance, else 0.");
  final Argument<EncoderKind> encoder =
      option("--encoder NAME", EncoderKind.class, trainer::encoder)
          .help(
              "fold (default), shortlist (default for omp and from 1,024 atoms), lista or deep-srsc.");
  final Argument<Integer> layers =
      option("--layers N", Integer.class, trainer::layers)
          .help(
              "Depth of the encoder (default: 6; true codes: 16; shortlist: 4, or 1 if omp fits as well).");
  final Argument<Integer> batchSize =
      option("--batch-size N", Integer.class, trainer::batchSize)
          .help("Rows in a step (default: 512, or fewer on little data).");
  final Argument<Double> learningRate =
      option("--learning-rate X", Double.class, trainer::learningRate)
          .help("Highest learning rate (default: 0.001).");
  final Argument<Double> augmentation =
      option("--augment X", Double.class, trainer::augmentation)
          .help(
              "Augmented rows an epoch draws for each real one (default: 20, up to 60,000 rows; shortlist: 0).");

  TrainOptions() {
    option("--initial-encoder MODEL", Path.class, file -> trainer.initialEncoder(Model.load(file)))
        .help("Start from this model's encoder, and take its kind, layers and graph.");
    option("--shortlist N", Integer.class, trainer::shortlist)
        .help("Candidates in a round of shortlist (default: by the nonzeros, at least 24).");
    option("--graph NAME", GraphMode.class, trainer::graph)
        .help(
            "Where the encoder finds neighbours: none (default), reference (default for deep-srsc) or batch.");
    option("--epochs N", Integer.class, trainer::epochs)
        .help(
            "Most epochs (default: 4 to 30, by the rows; true codes: 10; shortlist: 2, or 0 for omp).");
    option("--optimizer NAME", Optimizer.class, trainer::optimizer).help("adam (default) or sgd.");
    option("--schedule NAME", Schedule.class, trainer::schedule)
        .help("linear (default), or step: a tenth of the rate after each third.");
    option("--validation X", Double.class, trainer::validation)
        .help("Share of the rows that is held out (default: 0.1).");
    option("--patience N", Integer.class, trainer::patience)
        .help("Stop after so many epochs without progress (default: 10; 0 never).");
    option("--noise X", Double.class, trainer::noise)
        .help("Learn to remove Gaussian noise of this standard deviation, in the input's units.");
    option("--drop SHARE", Double.class, trainer::drop)
        .help("Learn to fill in this share of missing values.");
    option("--device NAME", Device.class, trainer::device)
        .help("auto (default: a discrete GPU if one works), cpu, gpu, or cuda (through ND4J).");
    option("--backend NAME", Backend.class, trainer::backend)
        .help("fused (default on a CPU), opencl (default on a GPU) or nd4j.");
    flag("--resume", trainer::resume)
        .help("Also accept a checkpoint of an earlier version. Others resume without this.");
  }

  /** Refuses labels, unless they name by number a column that a given teacher never saw. */
  void refuseLabels(InputOptions input) {
    if (input.labels.given() && (!teacherFile.given() || !input.labels.get().matches("\\d+"))) {
      throw new InputException(
          "an encoder learns without classes, so leave out --labels"
              + (!teacherFile.given()
                  ? "; to set a column aside, name it with --ignore"
                  : ": the teacher picks its own columns"));
    }
  }

  /** The trainer's settings. A teacher that is given cannot also be described. */
  Trainer.Builder builder(CommonOptions common, TeachOptions teacher) {
    List<String> unused =
        teacher.given().stream().filter(name -> !name.equals("--sample")).toList();
    if (teacherFile.given() && !unused.isEmpty()) {
      throw new InputException(
          "--teacher gives a model that is taught already, so leave out "
              + String.join(", ", unused));
    }
    teacher.sample.ifGiven(text -> trainer.sample(Arguments.sampleSize(text)));
    return common.configure(trainer);
  }
}
