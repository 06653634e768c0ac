package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Unrolled;
import io.sparsefold.models.internal.runtime.Weights;

/** A course's held-out rows and one set of true codes, on which finished encoders are compared. */
public final class Examination {
  private final Matrix rows;
  private final Lesson lesson;

  /** Encoders without a graph and with the reference graph share their true codes; batch do not. */
  public Examination(Course course, boolean batch, Run run) {
    this.rows = course.heldOutRows();
    this.lesson = course.validation(batch ? GraphMode.BATCH : GraphMode.REFERENCE, run);
  }

  /** The mean squared distance from the model's codes to the true ones. */
  public double error(StoredModel model, Run run) {
    Weights weights = Weights.of(model);
    NetworkCoder coder = new NetworkCoder(new Unrolled(weights), weights.layout().layers());
    Links links = null;
    if (weights.layout().neighbors() && lesson.graph() != null) {
      SparseMatrix anchors = lesson.anchors();
      links = new Links(lesson.graph(), anchors != null ? anchors : coder.code(rows, run));
    }
    SparseMatrix codes = coder.code(rows, links, run);
    double sum = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      sum += code.dot(code) - 2 * code.dot(lesson.targets().row(i));
    }
    return Math.max(0, sum / codes.rows() + lesson.energy());
  }
}
