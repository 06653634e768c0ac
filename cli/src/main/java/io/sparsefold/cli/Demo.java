package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.data.Datasets;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.eval.Evaluation;
import io.sparsefold.eval.Evaluator;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Encoding;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The whole job on generated digits: draw, teach, train, encode and judge. */
record Demo(Path folder, Size size, long seed) {
  /** How much work the demo does. */
  record Size(int trainingRows, int testRows, int epochs) {
    /** What takes about a minute on two cores. */
    static final Size USUAL = new Size(6000, 2000, 10);
  }

  /** The files that the demo leaves, named so that they displace none of the user's. */
  record Files(Path training, Path test, Path labels, Path model, Path codes, Path report) {}

  /** Where the results go. */
  Files files() {
    return new Files(
        folder.resolve("pen-digits-train.npy"),
        folder.resolve("pen-digits-test.npy"),
        folder.resolve("pen-digits-test-labels.npy"),
        folder.resolve("pen-digits.sfm"),
        folder.resolve("pen-digits-test-codes.npy"),
        folder.resolve("pen-digits-report.html"));
  }

  /** Does the job. */
  Evaluation run(int threads, Listener listener) {
    Files files = files();
    OutputFiles.createFolder(folder);
    OutputFiles.check(
        List.of(),
        files.training(),
        files.test(),
        files.labels(),
        files.model(),
        files.codes(),
        files.report());

    listener.notice(
        "1/4 drawing "
            + (size.trainingRows() + size.testRows())
            + " digits: they are generated, not real handwriting");
    SplittableRandom random = new SplittableRandom(seed);
    DenseMatrix training = PenDigits.draw(size.trainingRows(), random.split());
    float[][] labels = new float[size.testRows()][];
    Arrays.setAll(labels, row -> new float[] {PenDigits.label(row)});
    write(files.training(), training);
    write(files.test(), PenDigits.draw(size.testRows(), random.split()));
    write(files.labels(), DenseMatrix.of(labels));

    listener.notice(
        "2/4 learning a dictionary with exact codes, then an encoder that predicts them");
    Teacher teacher = Teacher.builder().seed(seed).threads(threads).build();
    Trainer.Builder trainer = Trainer.builder().device(Device.CPU).epochs(size.epochs());
    trainer.seed(seed).threads(threads).listener(listener);
    trainer.build().train(teacher, Dataset.of(training)).save(files.model());

    listener.notice("3/4 encoding " + size.testRows() + " digits that it has not seen");
    Model model = Model.load(files.model());
    try (Dataset test =
        Datasets.builder().labels(files.labels().toString()).open(files.test().toString())) {
      Encoding.builder()
          .codes(files.codes())
          .threads(threads)
          .listener(listener)
          .build()
          .run(model, test);

      listener.notice("4/4 judging the encoder against the solvers");
      Evaluation evaluation =
          Evaluator.builder()
              .seed(seed)
              .threads(threads)
              .listener(listener)
              .build()
              .evaluate(model, test);
      evaluation.writeReport(files.report(), String.valueOf(files.model().getFileName()));
      return evaluation;
    }
  }

  private static void write(Path file, DenseMatrix rows) {
    Datasets.write(Dataset.of(rows), file);
  }
}
