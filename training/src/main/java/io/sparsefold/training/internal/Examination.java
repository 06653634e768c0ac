package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.StoredModel;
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
    this.lesson =
        course.validation(EncoderKind.FOLD, batch ? GraphMode.BATCH : GraphMode.REFERENCE, run);
  }

  /** The mean squared distance from the model's codes to the true ones. */
  public double error(StoredModel model, Run run) {
    Weights weights = Weights.of(model);
    NetworkCoder coder = new NetworkCoder(new Unrolled(weights), weights.layout().layers());
    return lesson.error(lesson.codes(coder, rows, run));
  }
}
