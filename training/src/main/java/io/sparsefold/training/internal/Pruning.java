package io.sparsefold.training.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.runtime.Gain;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Unrolled;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.srsc.SupportSolver;

/**
 * Sets the cut of a trained fold's last layer. Squared error gives an atom that is in doubt a small
 * value, which blurs the support. So of the cuts that raise the held-out rows' error by at most a
 * tenth, this takes the one whose supports agree best with the true ones.
 */
final class Pruning {
  static final double MOST_ERROR = 1.1;

  /** The cuts to try, as shares of a true code's length. */
  private static final double[] CUTS = {0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.12};

  private Pruning() {}

  /** The same weights with the cut set, if their cell has one. */
  static Weights of(Weights trained, Lesson validation, Run run) {
    if (trained.layout().kind() != EncoderKind.FOLD) {
      return trained;
    }
    SparseMatrix uncut = codes(trained, validation, run);
    double allowed = MOST_ERROR * validation.error(uncut);
    Weights best = trained;
    double bestAgreement = agreement(uncut, validation.targets());
    for (double share : CUTS) {
      Weights cut = withCut(trained, (float) (share * Math.sqrt(validation.energy())));
      SparseMatrix codes = codes(cut, validation, run);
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
        if (wanted.values()[i] != SupportSolver.EPSILON) {
          total++;
          shared += code[wanted.indices()[i]] != 0 ? 1 : 0;
        }
      }
    }
    return 2.0 * shared / Math.max(1, total);
  }

  private static SparseMatrix codes(Weights weights, Lesson lesson, Run run) {
    NetworkCoder coder = new NetworkCoder(new Unrolled(weights), weights.layout().layers());
    return lesson.codes(coder, lesson.rows(), run);
  }

  private static Weights withCut(Weights weights, float cut) {
    float[] values = weights.values().clone();
    int lastLayer = weights.layout().block("gains").row(weights.layout().layers() - 1);
    values[lastLayer + Gain.CUT.column] = cut;
    return new Weights(weights.layout(), values);
  }
}
