package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.nd4j.Nd4jBatch;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.Ops.Transpose;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.HashMap;
import java.util.Map;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Trains the scorer to rank the atoms that a code still lacks, by teacher forcing. The larger
 * values of a true code count as known, and are taken from the row. The loss is the cross-entropy
 * from the other values' shares of their energy to a softmax of the residual's scores, which are
 * first divided by their root mean square.
 */
final class RankingObjective implements TrainingObjective {
  /** The root mean square of a row's logits. Where it was learned, on GloVe, it was about 2. */
  static final float SHARPNESS = 2;

  /** Keeps a divisor from zero. */
  static final float TINY = 1e-30f;

  /** What a known atom's logit is lowered by. */
  private static final double EXCLUDED = 1e4;

  private static final float LOWEST_SHARE = 0.3f;
  private static final float HIGHEST_SHARE = 1.2f;

  private final NetworkSpec spec;
  private final Map<Integer, INDArray> shares = new HashMap<>();

  RankingObjective(NetworkSpec spec) {
    this.spec = spec;
  }

  /**
   * The share of a code's largest value above which a value is known. It rises over a batch, whose
   * rows so stand for every round from the last to the first.
   */
  static float knownShare(int row, int rows) {
    return LOWEST_SHARE + (HIGHEST_SHARE - LOWEST_SHARE) * row / rows;
  }

  @Override
  public Fused fused() {
    return new FusedRanking(spec)::gradient;
  }

  @Override
  public INDArray gradient(ParameterBlocks weights, Nd4jBatch batch, ParameterBlocks gradients) {
    INDArray targets = batch.targets();
    INDArray wanted = Ops.magnitude(targets, false, Ops.like(targets));
    divideRows(wanted, largest(wanted));
    INDArray known = Ops.subtract(wanted, shares(targets), Ops.like(targets));
    Ops.positive(known, known);
    INDArray spare = Ops.like(targets);
    Ops.multiply(wanted, wanted, wanted);
    Ops.subtract(wanted, Ops.multiply(wanted, known, spare), wanted);
    divideRows(wanted, sum(wanted));
    INDArray weight = sum(wanted); // 0 for a row whose code is all known.

    INDArray dictionary = weights.get(NetworkSpec.DICTIONARY);
    INDArray residuals =
        Ops.product(Ops.multiply(targets, known, spare), dictionary, Transpose.NONE);
    Ops.subtract(batch.rows(), residuals, residuals);
    divideRows(residuals, largest(Ops.magnitude(residuals, false, Ops.like(residuals))));
    Nd4jScorer scorer = new Nd4jScorer(weights, residuals);
    INDArray scores = scorer.codes();
    INDArray spread = mean(Ops.multiply(scores, scores, spare));
    Ops.sqrtInPlace(Ops.shift(spread, TINY, spread));
    Ops.divide(scores, spread, scores);

    INDArray logits = spec.nonNegative() ? scores : Ops.magnitude(scores, false, spare);
    logits = Ops.scale(logits, SHARPNESS, spare);
    Ops.subtract(logits, Ops.scale(known, EXCLUDED, known), logits);
    Ops.subtract(logits, largest(logits), logits);
    INDArray slopes = Ops.exp(logits);
    INDArray total = sum(slopes);
    INDArray loss = Ops.dot(Ops.log(total), weight);
    Ops.subtract(loss, Ops.dot(logits, wanted), loss);

    Ops.multiply(slopes, Ops.divide(weight, total, weight), slopes);
    Ops.subtract(slopes, wanted, slopes);
    if (!spec.nonNegative()) {
      Ops.multiply(slopes, Ops.sign(scores, spare), slopes);
    }
    INDArray along = mean(Ops.multiply(slopes, scores, spare));
    Ops.subtract(slopes, Ops.multiply(scores, along, spare), slopes);
    Ops.divide(slopes, Ops.scale(spread, 1 / SHARPNESS, spread), slopes);
    scorer.backward(slopes, gradients);
    return loss;
  }

  /** A column of {@link #knownShare}, which is sent to the device once for each size of batch. */
  @SuppressWarnings("try") // Only the scope matters.
  private INDArray shares(INDArray targets) {
    return shares.computeIfAbsent(
        targets.rows(),
        rows -> {
          float[][] column = new float[rows][1];
          for (int row = 0; row < rows; row++) {
            column[row][0] = knownShare(row, rows);
          }
          try (MemoryWorkspace ignored = Nd4j.getMemoryManager().scopeOutOfWorkspaces()) {
            return Nd4j.createFromArray(column).castTo(targets.dataType());
          }
        });
  }

  private static void divideRows(INDArray matrix, INDArray divisors) {
    Ops.divide(matrix, Ops.shift(divisors, TINY, divisors), matrix);
  }

  private static INDArray largest(INDArray matrix) {
    return Ops.largest(matrix, 1, Ops.empty(matrix, matrix.rows(), 1));
  }

  private static INDArray sum(INDArray matrix) {
    return Ops.sum(matrix, 1, Ops.empty(matrix, matrix.rows(), 1));
  }

  private static INDArray mean(INDArray matrix) {
    INDArray sums = sum(matrix);
    return Ops.scale(sums, 1.0 / matrix.columns(), sums);
  }
}
