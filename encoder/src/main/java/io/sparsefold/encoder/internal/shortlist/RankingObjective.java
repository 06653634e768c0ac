package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;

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
  public Loss.Value dense(DenseWeights weights, DenseBatch batch) {
    Tensor targets = batch.targets();
    float[][] shares = new float[targets.rows][];
    Arrays.setAll(shares, row -> new float[] {knownShare(row, shares.length)});
    Tensor sizes = overLargest(targets).abs();
    Tensor known = sizes.minus(Tensor.of(shares)).positive();
    Tensor missing = sizes.times(sizes).times(Tensor.of(1).minus(known));
    Tensor wanted = missing.over(missing.rowSums().plus(TINY)); // Zeros if the code is all known.
    Tensor residuals =
        batch.rows().minus(targets.times(known).product(weights.get(NetworkSpec.DICTIONARY)));
    Tensor scores = spec.architecture().dense(weights, overLargest(residuals).detached(), null);
    Tensor spread = scores.times(scores).mean().plus(TINY).sqrt();
    Tensor logits =
        (spec.nonNegative() ? scores : scores.abs())
            .over(spread)
            .times(SHARPNESS)
            .minus(known.times(EXCLUDED));
    Tensor lowered = logits.minus(logits.largest().detached());
    return new Loss.Value(lowered.exp().rowSums().log().minus(lowered).dot(wanted));
  }

  private static Tensor overLargest(Tensor rows) {
    return rows.over(rows.abs().largest().plus(TINY));
  }
}
