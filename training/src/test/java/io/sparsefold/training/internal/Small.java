package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import java.util.stream.IntStream;

/** A small problem, on which training takes a moment. */
final class Small {
  private static final DenseMatrix ALL = Synthetic.clustered(500, 20, 12, 0.5, 1);
  static final DenseMatrix ROWS = ALL.slice(0, 400);
  static final DenseMatrix NEW_ROWS = ALL.slice(400, 500);
  static final Model SRSC = teach(Teacher.builder().method(Method.SRSC).gamma(0.01));

  private Small() {}

  static Model teach(Teacher.Builder teacher) {
    return teach(teacher, ROWS);
  }

  static Model teach(Teacher.Builder teacher, Matrix rows) {
    return teacher.atoms(37).build().teach(rows, Listener.SILENT);
  }

  static Trainer.Builder trainer() {
    return Trainer.builder().layers(3).epochs(4).augmentation(2).learningRate(3e-3);
  }

  static Model train(Trainer.Builder trainer, Model teacher) {
    return trainer.build().train(teacher, ROWS, Listener.SILENT);
  }

  static Model train(EncoderKind kind, GraphMode graph) {
    return train(trainer().encoder(kind).graph(graph), SRSC);
  }

  /** The mean squared distance between two sets of codes. */
  static double error(SparseMatrix a, SparseMatrix b) {
    return IntStream.range(0, a.rows())
        .mapToDouble(
            i -> a.row(i).dot(a.row(i)) - 2 * a.row(i).dot(b.row(i)) + b.row(i).dot(b.row(i)))
        .average()
        .orElseThrow();
  }
}
