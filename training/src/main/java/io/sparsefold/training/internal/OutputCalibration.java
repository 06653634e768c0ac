package io.sparsefold.training.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.fold.FoldOutput;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sets the threshold and the gain of a trained network's last layer, on held-out rows.
 *
 * <p>Squared error shrinks a code that is in doubt, which then rebuilds too short a row. The gain
 * is the least with which the codes explain nearly as much variance as the true ones.
 *
 * <p>Squared error also gives an atom that is in doubt a small value, which blurs the support. Of
 * the thresholds that raise the error by at most a tenth, each with its own gain, the lowest is
 * taken whose supports agree with the true ones about as well as any.
 */
final class OutputCalibration {
  /** What a threshold may multiply an error by. */
  static final double MAX_ERROR = 1.1;

  /** The share of the variance that may be lost. It leaves room for rows that are a bit harder. */
  static final double MAX_GAP = 0.02;

  /** A gain in the supports' F1 score that is too small to pay any error for. */
  private static final double SAME_AGREEMENT = 0.01;

  // The gains that are tried, from 1 up.
  private static final double GAIN_STEP = 0.002;
  private static final double MAX_GAIN = 1.5;

  /** The standard errors that are added to a mean, so that new rows are likely to stay below it. */
  private static final double MARGIN = 2;

  private final Dictionary dictionary;
  private final Matrix rows;
  private final LabeledRows validation;
  private final Decoded truth;
  private final double rowEnergy;

  /**
   * The rows' variance about their mean. If the true codes leave more than that unexplained, as on
   * rows that are all but equal, it is what they leave.
   */
  private final double variance;

  /** For each row x and its code z: ⟨zD, x⟩ and ‖zD‖². */
  private record Decoded(double[] products, double[] energies) {
    /** ‖x‖² − ‖x − gain·zD‖². */
    double explained(int row, double gain) {
      return gain * (2 * products[row] - gain * energies[row]);
    }
  }

  /** A network with its gain set, and what it gives on the held-out rows. */
  private record Candidate(Weights weights, double error, double gap, double agreement) {}

  /** For the held-out rows: whole and prepared, and as the network sees them. */
  OutputCalibration(Dictionary dictionary, Matrix prepared, LabeledRows validation) {
    this.dictionary = dictionary;
    this.rows = prepared;
    this.validation = validation;
    this.truth = decode(validation.targets());
    Moments moments = Moments.of(prepared);
    double explained =
        IntStream.range(0, rows.rows()).mapToDouble(i -> truth.explained(i, 1)).average().orElse(0);
    this.rowEnergy = moments.energy();
    this.variance = Math.max(moments.variance(), rowEnergy - explained);
  }

  /** A loss in the units of these rows. */
  DistillationLoss loss() {
    return new DistillationLoss(dictionary.gram(), validation.energy(), rowEnergy, variance);
  }

  /** The same network with its last layer set. */
  Weights apply(Weights trained, ExecutionContext context) {
    Candidate uncut = withGain(trained, context);
    List<Candidate> allowed = new ArrayList<>(List.of(uncut));
    for (Weights weights : FoldOutput.thresholds(trained, Math.sqrt(validation.energy()))) {
      Candidate cut = withGain(weights, context);
      if (cut.error() <= MAX_ERROR * uncut.error()
          && cut.gap() <= Math.max(MAX_GAP, MAX_ERROR * uncut.gap())) {
        allowed.add(cut);
      }
    }
    double best = allowed.stream().mapToDouble(Candidate::agreement).max().orElseThrow();
    return allowed.stream()
        .filter(one -> one.agreement() >= best - SAME_AGREEMENT)
        .findFirst()
        .orElseThrow()
        .weights();
  }

  /** The share of the variance that a network loses even with its gain. */
  double lostVariance(Weights trained, ExecutionContext context) {
    Decoded decoded = decode(validation.codes(trained, context));
    return Arrays.stream(gaps(decoded, gain(decoded))).average().orElse(0);
  }

  private Candidate withGain(Weights weights, ExecutionContext context) {
    Decoded decoded = decode(validation.codes(weights, context));
    double gain = gain(decoded);
    Weights scaled = FoldOutput.scaled(weights, gain);
    SparseMatrix codes = validation.codes(scaled, context);
    // Over a batch graph, the gain also reaches a code through the first pass of its neighbours.
    double bound = validation.hasBatchGraph() ? bound(decode(codes), 1) : bound(decoded, gain);
    return new Candidate(
        scaled, validation.error(codes), bound, agreement(codes, validation.targets()));
  }

  /** The least gain that closes the gap, or else the one that comes nearest. */
  private double gain(Decoded decoded) {
    double gain = 1;
    double bound = bound(decoded, gain);
    while (bound > MAX_GAP && gain < MAX_GAIN && bound(decoded, gain + GAIN_STEP) < bound) {
      gain += GAIN_STEP;
      bound = bound(decoded, gain);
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

  private Decoded decode(SparseMatrix codes) {
    Decoded decoded = new Decoded(new double[rows.rows()], new double[rows.rows()]);
    float[] row = new float[rows.columns()];
    float[] rebuilt = new float[dictionary.packed().stride()];
    for (int i = 0; i < rows.rows(); i++) {
      rows.copyRow(i, row);
      dictionary.packed().multiply(codes.row(i), rebuilt);
      decoded.products[i] = Kernels.dot(rebuilt, row, row.length);
      decoded.energies[i] = Kernels.dot(rebuilt, rebuilt, row.length);
    }
    return decoded;
  }

  /** An upper confidence bound on the mean gap. */
  private double bound(Decoded codes, double gain) {
    double[] gaps = gaps(codes, gain);
    double mean = Arrays.stream(gaps).average().orElse(0);
    double squares = Arrays.stream(gaps).map(gap -> (gap - mean) * (gap - mean)).sum();
    return mean + MARGIN * Math.sqrt(squares) / gaps.length;
  }

  /** For each row, the share of the variance that only its true code explains. */
  private double[] gaps(Decoded codes, double gain) {
    return IntStream.range(0, rows.rows())
        .mapToDouble(
            i -> variance > 0 ? (truth.explained(i, 1) - codes.explained(i, gain)) / variance : 0)
        .toArray();
  }
}
