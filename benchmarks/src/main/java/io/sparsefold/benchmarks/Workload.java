package io.sparsefold.benchmarks;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.training.Trainer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Raw rows and a size of problem, with the models for them. Each model is made once and cached. */
record Workload(
    Bench bench, String name, DenseMatrix train, DenseMatrix test, int atoms, double lambda) {
  Workload with(int otherAtoms, double otherLambda) {
    return new Workload(bench, name, train, test, otherAtoms, otherLambda);
  }

  Teacher.Builder teacher(Method method) {
    return Teacher.builder().method(method).atoms(atoms).lambda(lambda);
  }

  Model taught(Method method) {
    return cached(
        Require.word(method), () -> teacher(method).build().teach(train, Listener.SILENT));
  }

  /** A 6-layer encoder without neighbours. */
  Model trained(Method method, EncoderKind kind) {
    return trained(method, kind, bench.epochs());
  }

  /** The same after so many epochs, or after the trainer's own choice for 0. */
  Model trained(Method method, EncoderKind kind, int epochs) {
    Trainer.Builder trainer = Trainer.builder().encoder(kind).layers(6);
    if (bench.small()) {
      trainer.epochs(1).augmentation(0);
    } else if (epochs > 0) {
      trainer.epochs(epochs);
    }
    return cached(
        label(method, kind, epochs),
        () -> trainer.build().train(taught(method), train, Listener.SILENT));
  }

  /** Where a trained model is, for another process to read. */
  Path trainedFile(Method method, EncoderKind kind) {
    trained(method, kind);
    return file(label(method, kind, bench.epochs()));
  }

  /** Rows as every model here prepares them. */
  DenseMatrix prepared(DenseMatrix raw) {
    return taught(Method.LASSO).preprocessing().apply(raw, ExecutionContext.SERIAL).toDense();
  }

  private static String label(Method method, EncoderKind kind, int epochs) {
    return Require.word(method) + "-" + Require.word(kind) + (epochs > 0 ? "-" + epochs : "");
  }

  private Path file(String label) {
    return bench
        .cache()
        .resolve("%s-%s-%s-%s-%s.sfm".formatted(name, train.rows(), atoms, lambda, label));
  }

  private Model cached(String label, Supplier<Model> make) {
    Path file = file(label);
    if (!Files.exists(file)) {
      try {
        Files.createDirectories(bench.cache());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      System.err.println("making " + file);
      make.get().save(file);
    }
    return Model.load(file);
  }
}
