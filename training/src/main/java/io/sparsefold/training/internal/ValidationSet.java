package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;

/** A dataset's held-out rows and one set of true codes, on which finished encoders are compared. */
public final class ValidationSet {
  private final Matrix rows;
  private final LabeledRows labeled;

  /** Encoders without a graph and with the reference graph share their true codes; batch do not. */
  public ValidationSet(DistillationDataset dataset, boolean batch, ExecutionContext context) {
    this.rows = dataset.heldOutRows();
    this.labeled =
        dataset.validation(
            EncoderKind.FOLD, batch ? GraphMode.BATCH : GraphMode.REFERENCE, context);
  }

  /**
   * The mean squared distance from the model's codes to the true ones or, for matching pursuit,
   * their excess residual.
   */
  public double error(Model model, ExecutionContext context) {
    Weights weights = Weights.of(model);
    NetworkCoder coder = new NetworkCoder(weights);
    SparseMatrix codes = labeled.codes(coder, rows, context);
    return model.method() == Method.OMP
        ? labeled.excessResidual(rows, codes, model.dictionaryMatrix(), context)
        : labeled.error(codes);
  }
}
