package io.sparsefold.training.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AdjustableOutput;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.srsc.SrscSolver;

/**
 * Sets the threshold and the gain of a trained network's last layer, on held-out rows.
 *
 * <p>Squared error shrinks a code that is in doubt, which then rebuilds too short a row. The gain
 * is the least with which the codes explain nearly as much variance as the true ones.
 *
 * <p>Squared error also gives an atom that is in doubt a small value, which blurs the support. Of
 * the thresholds that raise the error by at most a tenth, each with its own gain, the one whose
 * supports agree best with the true ones is taken.
 */
record OutputCalibration(AdjustableOutput output, LabeledRows validation, ReconstructionGap gap) {
  /** What a threshold may multiply an error by. */
  static final double MAX_ERROR = 1.1;

  /** The share of the variance that may be lost. It leaves room for rows that are a bit harder. */
  static final double MAX_GAP = 0.02;

  // The gains that are tried, from 1 up.
  private static final double GAIN_STEP = 0.002;
  private static final double MAX_GAIN = 1.5;

  /** A network with its gain set, and what it gives on the held-out rows. */
  private record Candidate(Weights weights, double error, double gap, double agreement) {}

  /** The same network with its last layer set. */
  Weights apply(Weights trained, ExecutionContext context) {
    Candidate uncut = withGain(trained, context);
    Candidate best = uncut;
    for (Weights weights : output.thresholds(trained, Math.sqrt(validation.energy()))) {
      Candidate cut = withGain(weights, context);
      if (cut.agreement() > best.agreement()
          && cut.error() <= MAX_ERROR * uncut.error()
          && cut.gap() <= Math.max(MAX_GAP, MAX_ERROR * uncut.gap())) {
        best = cut;
      }
    }
    return best.weights();
  }

  /** The share of the variance that a network loses even with its gain. */
  double lostVariance(Weights trained, ExecutionContext context) {
    ReconstructionGap.Moments moments = gap.moments(codes(trained, context));
    return gap.mean(moments, gain(moments));
  }

  private Candidate withGain(Weights weights, ExecutionContext context) {
    ReconstructionGap.Moments moments = gap.moments(codes(weights, context));
    double gain = gain(moments);
    Weights scaled = output.scaled(weights, gain);
    SparseMatrix codes = codes(scaled, context);
    // Over a batch graph, the gain also reaches a code through the first pass of its neighbours.
    double bound =
        validation.hasBatchGraph() ? gap.bound(gap.moments(codes), 1) : gap.bound(moments, gain);
    return new Candidate(
        scaled, validation.error(codes), bound, agreement(codes, validation.targets()));
  }

  /** The least gain that closes the gap, or else the one that comes nearest. */
  private double gain(ReconstructionGap.Moments moments) {
    double gain = 1;
    double bound = gap.bound(moments, gain);
    while (bound > MAX_GAP && gain < MAX_GAIN && gap.bound(moments, gain + GAIN_STEP) < bound) {
      gain += GAIN_STEP;
      bound = gap.bound(moments, gain);
    }
    return gain;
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

  private SparseMatrix codes(Weights weights, ExecutionContext context) {
    return validation.codes(new NetworkCoder(weights), validation.rows(), context);
  }
}
