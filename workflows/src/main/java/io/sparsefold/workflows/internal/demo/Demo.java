package io.sparsefold.workflows.internal.demo;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.eval.internal.metrics.ModelEvaluation;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import io.sparsefold.workflows.Sparsefold;
import io.sparsefold.workflows.internal.DataInput;
import io.sparsefold.workflows.internal.EncodeJob;
import io.sparsefold.workflows.internal.EncoderChoice;
import io.sparsefold.workflows.internal.EvalJob;
import io.sparsefold.workflows.internal.Outputs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The whole job on generated digits: draw, teach, train, encode and judge. */
public record Demo(Path folder, Size size, long seed) {
  /** How much work the demo does. */
  public record Size(int trainingRows, int testRows, int epochs) {
    /** What takes about a minute on two cores. */
    public static final Size USUAL = new Size(6000, 2000, 10);
  }

  /** The files that the demo leaves, named so that they displace none of the user's. */
  public record Files(Path training, Path test, Path labels, Path model, Path codes, Path report) {}

  /** Where the results go. */
  public Files files() {
    return new Files(
        folder.resolve("pen-digits-train.npy"),
        folder.resolve("pen-digits-test.npy"),
        folder.resolve("pen-digits-test-labels.npy"),
        folder.resolve("pen-digits.sfm"),
        folder.resolve("pen-digits-test-codes.npy"),
        folder.resolve("pen-digits-report.html"));
  }

  /** Does the job. */
  public ModelEvaluation run(ExecutionContext context) {
    Files files = files();
    Outputs.createFolder(folder);
    Outputs.check(
        List.of(),
        files.training(),
        files.test(),
        files.labels(),
        files.model(),
        files.codes(),
        files.report());

    context
        .listener()
        .notice(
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

    context
        .listener()
        .notice("2/4 learning a dictionary with exact codes, then an encoder that predicts them");
    Sparsefold.defaults()
        .withTeacher(Teacher.builder().seed(seed).threads(context.threads()).build())
        .withTrainer(
            Trainer.builder()
                .device(Device.CPU)
                .epochs(size.epochs())
                .seed(seed)
                .threads(context.threads())
                .build())
        .withListener(context.listener())
        .train(training)
        .save(files.model());

    context.listener().notice("3/4 encoding " + size.testRows() + " digits that it has not seen");
    DataInput test =
        new DataInput(
            List.of(files.test().toString()),
            ReadOptions.DEFAULT.withLabels(files.labels().toString()));
    new EncodeJob(
            files.model(), test, new EncoderChoice.Wish(false, null, null), files.codes(), null)
        .run(context);

    context.listener().notice("4/4 judging the encoder against the solvers");
    return EvalJob.of(files.model(), test, seed, files.report()).run(context);
  }

  private static void write(Path file, DenseMatrix rows) {
    RowWriter.write(file, Header.rows(rows.columns(), List.of()), rows);
  }
}
