package io.sparsefold.reproduce;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.internal.ExactCoder;
import java.util.List;

/** Tables 3, 9 and 10 and Figures 4 and 5 of Yang et al. (2017): the error of Deep-SRSC. */
record SrscPrediction(ExperimentContext context, GraphMode graph) {
  private static final List<Integer> DEPTHS = List.of(1, 2, 6);
  private static final List<String> COLUMNS = List.of("1 layer", "2 layers", "6 layers");

  /** Table 3 and the error curves: USPS, with a graph over the test rows. */
  static void batch(ExperimentContext context) {
    new SrscPrediction(context, GraphMode.BATCH)
        .usps(new double[][] {{.06, .04, .04}, {.14, .09, .07}, {.24, .12, .11}});
  }

  /** Table 9: USPS, with neighbours among the training rows. */
  static void reference(ExperimentContext context) {
    new SrscPrediction(context, GraphMode.REFERENCE)
        .usps(new double[][] {{.05, .03, .03}, {.12, .08, .06}, {.27, .11, .09}});
  }

  /** Table 10: the same on MNIST and CIFAR-10. */
  static void largerSets(ExperimentContext context) {
    SrscPrediction errors = new SrscPrediction(context, GraphMode.REFERENCE);
    context.unlessMissing(
        () -> errors.row("MNIST", PaperDataset.MNIST_TRAIN, PaperDataset.MNIST_TEST, 300));
    context.unlessMissing(
        () -> errors.row("CIFAR-10", PaperDataset.CIFAR_TRAIN, PaperDataset.CIFAR_TEST, 300));
    errors.table().published("MNIST", COLUMNS, .15, .12, .10);
    errors.table().published("CIFAR-10", COLUMNS, .16, .13, .13);
  }

  private void usps(double[][] published) {
    for (int p = 0; p < published.length; p++) {
      int atoms = SrscPaper.SIZES.get(p);
      String name = "USPS, " + atoms + " atoms";
      row(name, PaperDataset.USPS_TRAIN, PaperDataset.USPS_TEST, atoms);
      table().published(name, COLUMNS, published[p]);
    }
  }

  private ResultTable table() {
    return context.table("Mean squared distance from the exact codes of the test rows", "data");
  }

  private void row(String name, PaperDataset trainingSet, PaperDataset testSet, int atoms) {
    LabeledDataset training = context.data(trainingSet);
    LabeledDataset test = context.data(testSet);
    context.note(
        "The second curve is on rows held out from training; the paper's is on test rows.");
    context.progress(name);
    MethodConfig srsc = SrscPaper.SETTINGS.withAtoms(atoms);
    SparseMatrix exact = srsc.codes(context, training, test, graph);
    for (int d = 0; d < DEPTHS.size(); d++) {
      DeepSrsc deep = new DeepSrsc(training, atoms, DEPTHS.get(d), graph);
      table().measured(name, COLUMNS.get(d), error(deep.codes(context, test), exact));
      draw(name, COLUMNS.get(d), deep.model(context).requireNetwork().history());
    }
    Model teacher = srsc.model(context, training);
    SparseMatrix lasso = context.code(teacher, ExactCoder.of(teacher)::lasso, test);
    table().measured(name, "lasso code", error(lasso, exact));
    SparseMatrix zeros = DenseMatrix.of(new float[exact.rows()][exact.columns()]).toSparse();
    table().measured(name, "all zeros", error(zeros, exact));
  }

  private void draw(String name, String depth, List<EncoderInfo.Epoch> history) {
    ResultChart training = context.curves(name + ": training error", "epoch", "squared error");
    ResultChart heldOut = context.curves(name + ": held-out error", "epoch", "squared error");
    for (int epoch = 0; epoch < history.size(); epoch++) {
      training.measured(depth, epoch + 1, history.get(epoch).trainingError());
      heldOut.measured(depth, epoch + 1, history.get(epoch).validationError());
    }
  }

  private static double error(SparseMatrix predicted, SparseMatrix exact) {
    return CodeErrorMetrics.of(Method.SRSC, predicted, exact).error();
  }
}
