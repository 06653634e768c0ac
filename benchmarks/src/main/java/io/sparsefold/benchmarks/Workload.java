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
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Raw rows and a size of problem, with the models for them. Each model is made once and cached. */
record Workload(
    Bench bench, String name, DenseMatrix train, DenseMatrix test, int atoms, double lambda) {

  Teacher.Builder teacher(Method method) {
    return Teacher.builder().method(method).atoms(atoms).lambda(lambda).standardize(false);
  }

  Model taught(Method method) {
    return cached(
        Require.word(method), () -> teacher(method).build().teach(train, Listener.SILENT));
  }

  /** A 6-layer fold for SRSC, without neighbours. */
  Model trained() {
    Trainer.Builder trainer = Trainer.builder().encoder(EncoderKind.FOLD).layers(6);
    if (bench.small()) {
      trainer.epochs(1).augmentation(0);
    } else if (bench.epochs() > 0) {
      trainer.epochs(bench.epochs());
    }
    return cached(
        "fold-" + bench.epochs(),
        () -> trainer.build().train(taught(Method.SRSC), train, Listener.SILENT));
  }

  /** Rows as every model here prepares them. */
  DenseMatrix prepared(DenseMatrix raw) {
    return taught(Method.LASSO).preprocessing().apply(raw, ExecutionContext.SERIAL).toDense();
  }

  private Model cached(String label, Supplier<Model> make) {
    Path file = bench.cache().resolve("%s-%s-%s.sfm".formatted(name, train.rows(), label));
    if (!Files.exists(file)) {

      System.err.println("making " + file);
      make.get().save(file);
    }
    return Model.load(file);
  }
}
