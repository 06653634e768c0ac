package io.sparsefold.reproduce;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.eval.internal.CodeErrorMetrics;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import io.sparsefold.training.Trainer;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Tables 3, 4 and 7 to 10 of Yang et al. (2017): exact and learned codes of test rows. The paper's
 * first test setting is the {@code BATCH} graph, and its second is {@code REFERENCE}.
 *
 * @param sizes the numbers of atoms that it tries
 */
record DeepSrsc(String name, PaperDataset training, PaperDataset test, List<Integer> sizes) {
  static final DeepSrsc USPS =
      new DeepSrsc("USPS", PaperDataset.USPS_TRAIN, PaperDataset.USPS_TEST, List.of(100, 300, 500));
  static final DeepSrsc MNIST =
      new DeepSrsc("MNIST", PaperDataset.MNIST_TRAIN, PaperDataset.MNIST_TEST, List.of(300));
  static final DeepSrsc CIFAR =
      new DeepSrsc("CIFAR-10", PaperDataset.CIFAR_TRAIN, PaperDataset.CIFAR_TEST, List.of(300));

  /** Tables 4, 7 and 8. */
  void clustering(ExperimentContext run, GraphMode graph) {
    for (int atoms : sizes) {
      var trial =
          SrscClustering.trial(run, name + " test rows", "atoms = " + atoms, run.data(test), 3);
      SrscClustering.methods(srsc(atoms))
          .forEach((row, method) -> trial.similarities(row, exact(run, method, graph)));
      trial.similarities("Deep-SRSC", predicted(run, network(run, atoms, 6, graph)));
    }
  }

  /** Table 10. */
  static void largerSets(ExperimentContext run) {
    run.unlessMissing(() -> MNIST.errors(run, GraphMode.REFERENCE));
    run.unlessMissing(() -> CIFAR.errors(run, GraphMode.REFERENCE));
  }

  /** Tables 3 and 9, and Figures 4 and 5: the mean squared distance from the exact codes. */
  void errors(ExperimentContext run, GraphMode graph) {
    run.note("The second curve is on rows held out from training; the paper's is on test rows.");
    for (int atoms : sizes) {
      String column = "atoms = " + atoms;
      run.progress(column);
      SparseMatrix truth = exact(run, srsc(atoms), graph);
      ResultTable table = run.table(name + ", " + Require.word(graph) + " graph: error");
      BiConsumer<String, SparseMatrix> enter =
          (row, codes) ->
              table.add(row, column, CodeErrorMetrics.of(Method.SRSC, codes, truth).error());
      for (int layers : List.of(1, 2, 6)) {
        String row = layers + "-layer network";
        Model model = network(run, atoms, layers, graph);
        enter.accept(row, predicted(run, model));
        int number = 0;
        for (EncoderInfo.Epoch epoch : model.requireNetwork().history()) {
          run.curves(name + ", " + column + ": error")
              .add(row + ", training", "epoch = " + ++number, epoch.trainingError())
              .add(row + ", held out", "epoch = " + number, epoch.validationError());
        }
      }
      ExactCoder teacher = ExactCoder.of(srsc(atoms).model(run, run.data(training)));
      enter.accept("lasso code", teacher.lasso(run.data(test).unit().rows(), run.execution()));
      enter.accept(
          "all zeros", DenseMatrix.of(new float[truth.rows()][truth.columns()]).toSparse());
    }
  }

  static MethodConfig srsc(int atoms) {
    return SrscClustering.srsc(atoms, 0.5, 3);
  }

  SparseMatrix exact(ExperimentContext run, MethodConfig method, GraphMode graph) {
    return method.codes(run, run.data(training), run.data(test), graph);
  }

  /** A network's own codes: no guard replaces any. */
  SparseMatrix predicted(ExperimentContext run, Model model) {
    return EncoderFactory.coder(model, model.requireNetwork().layers())
        .code(run.data(test).unit().rows(), run.execution());
  }

  Model network(ExperimentContext run, int atoms, int layers, GraphMode graph) {
    int epochs = Objects.requireNonNullElse(run.settings().epochs, run.fullOrQuick(20, 2));
    run.note("Networks train for at most " + epochs + " epochs by Adam, on the real rows alone.");
    run.note("The paper trains for 300 epochs by SGD on single rows. `epochs` sets the number.");
    Trainer.Builder trainer = run.configure(Trainer.builder());
    trainer.encoder(EncoderKind.DEEP_SRSC).layers(layers).graph(graph).augmentation(0);
    trainer.optimizer(Optimizer.ADAM).learningRate(1e-3).schedule(Schedule.LINEAR);
    trainer.epochs(epochs).validation(0.1).patience(10);
    LabeledDataset rows = run.data(training);
    Supplier<Model> train =
        () -> trainer.build().train(srsc(atoms).model(run, rows), Dataset.of(rows.rows()));
    return run.cached(Model.class, train, name, atoms, layers, graph, run.seed());
  }
}
