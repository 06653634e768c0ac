package io.sparsefold.training.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.Iterator;

/**
 * Sets the threshold of a trained network's last layer. Squared error gives an atom that is in
 * doubt a small value, which blurs the support. So of the cuts that raise the held-out rows' error
 * by at most a tenth, this takes the one whose supports agree best with the true ones.
 */
final class OutputThresholdCalibration {
  static final double MAX_ERROR = 1.1;

  private OutputThresholdCalibration() {}

  /** The same weights with the cut set, if their cell has one. */
  static Weights of(Weights trained, LabeledRows validation, ExecutionContext context) {
    Iterator<Weights> candidates =
        Trainable.of(trained.spec().kind())
            .outputThresholds(trained, Math.sqrt(validation.energy()))
            .iterator();
    if (!candidates.hasNext()) {
      return trained;
    }
    SparseMatrix uncut = codes(trained, validation, context);
    double allowed = MAX_ERROR * validation.error(uncut);
    Weights best = trained;
    double bestAgreement = agreement(uncut, validation.targets());
    while (candidates.hasNext()) {
      Weights cut = candidates.next();
      SparseMatrix codes = codes(cut, validation, context);
      double agreement = agreement(codes, validation.targets());
      if (agreement > bestAgreement && validation.error(codes) <= allowed) {
        best = cut;
        bestAgreement = agreement;
      }
    }
    return best;
  }

  /** The F1 score of the supports, without SRSC's ε entries. */
  private static double agreement(SparseMatrix codes, SparseMatrix truth) {
    long shared = 0;
    long total = codes.nonzeros();
    float[] code = new float[codes.columns()];
    for (int row = 0; row < codes.rows(); row++) {
      codes.copyRow(row, code);
      SparseVector wanted = truth.row(row);
      for (int i = 0; i < wanted.nonzeros(); i++) {
        if (wanted.values()[i] != SrscSolver.EPSILON) {
          total++;
          shared += code[wanted.indices()[i]] != 0 ? 1 : 0;
        }
      }
    }
    return 2.0 * shared / Math.max(1, total);
  }

  private static SparseMatrix codes(
      Weights weights, LabeledRows labeled, ExecutionContext context) {
    NetworkCoder coder = new NetworkCoder(weights);
    return labeled.codes(coder, labeled.rows(), context);
  }
}
