package io.sparsefold.encoder.internal.shortlist;

import static io.sparsefold.encoder.internal.shortlist.RankingObjective.SHARPNESS;
import static io.sparsefold.encoder.internal.shortlist.RankingObjective.TINY;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;

/** {@link RankingObjective} on the CPU kernels. Not thread-safe. */
final class FusedRanking {
  /** The rows that go through the scorer at a time, which bounds the memory for their scores. */
  private static final int CHUNK = 256;

  /** The rows of a product that a thread takes at a time. */
  private static final int BLOCK = 32;

  /** A logit further than this below the largest has a share that no float sum shows. */
  private static final float NEGLIGIBLE = -30;

  private final NetworkSpec spec;
  private final NetworkSpec.Block p;
  private final NetworkSpec.Block w;
  private final NetworkSpec.Block dictionary;
  private final int rank;

  private final PackedMatrix projector;
  private final PackedMatrix scorer;
  private final PackedMatrix scorerRows;

  // One row for each of a chunk's rows. The scores become their own gradients.
  private final float[][] residuals;
  private final float[][] projected;
  private final float[][] scores;
  private final float[][] inner;

  FusedRanking(NetworkSpec spec) {
    this.spec = spec;
    this.p = spec.block("P");
    this.w = spec.block("W");
    this.dictionary = spec.block(NetworkSpec.DICTIONARY);
    this.rank = p.rows();
    this.projector = new PackedMatrix(spec.width(), rank);
    this.scorer = new PackedMatrix(rank, spec.atoms());
    this.scorerRows = new PackedMatrix(spec.atoms(), rank);
    this.residuals = new float[CHUNK][spec.width()];
    this.projected = new float[CHUNK][projector.stride()];
    this.scores = new float[CHUNK][scorer.stride()];
    this.inner = new float[CHUNK][scorerRows.stride()];
  }

  double gradient(
      Weights weights, TrainingBatch batch, float[] gradient, ExecutionContext context) {
    float[] values = weights.values();
    projector.setTransposed(values, p.offset());
    scorer.setTransposed(values, w.offset());
    for (int atom = 0; atom < spec.atoms(); atom++) {
      scorerRows.setRow(atom, values, w.row(atom));
    }
    double[] losses = new double[batch.rows().rows()];
    for (int start = 0; start < losses.length; start += CHUNK) {
      int first = start;
      int count = Math.min(CHUNK, losses.length - first);
      context.blocks(
          count,
          BLOCK,
          (from, to) -> {
            float[] bars = new float[to - from];
            for (int i = from; i < to; i++) {
              bars[i - from] = residual(values, batch, first + i, residuals[i]);
            }
            projector.multiply(residuals, from, to, Arrays.copyOfRange(projected, from, to));
            scorer.multiply(projected, from, to, Arrays.copyOfRange(scores, from, to));
            float[] slopes = new float[spec.atoms()];
            for (int i = from; i < to; i++) {
              losses[first + i] =
                  backward(scores[i], batch.targets().row(first + i), bars[i - from], slopes);
            }
            scorerRows.multiply(scores, from, to, Arrays.copyOfRange(inner, from, to));
          });
      addOuterProducts(scores, projected, count, w, gradient, context);
      addOuterProducts(inner, residuals, count, p, gradient, context);
    }
    return Arrays.stream(losses).sum();
  }

  /** Takes a code's known values from its row, and returns the magnitude above which they lie. */
  private float residual(float[] weights, TrainingBatch batch, int row, float[] out) {
    SparseVector code = batch.targets().row(row);
    float bar =
        RankingObjective.knownShare(row, batch.rows().rows())
            * Kernels.largestMagnitude(code.values(), code.nonzeros());
    batch.rows().copyRow(row, out);
    for (int i = 0; i < code.nonzeros(); i++) {
      float value = code.values()[i];
      if (Math.abs(value) > bar) {
        Kernels.addScaled(-value, weights, dictionary.row(code.indices()[i]), out, 0, out.length);
      }
    }
    Kernels.scale(1 / (Kernels.largestMagnitude(out, out.length) + TINY), out, out, out.length);
    return bar;
  }

  /** Replaces a row's scores by their gradient, and returns its loss. */
  private double backward(float[] score, SparseVector code, float bar, float[] slopes) {
    int atoms = slopes.length;
    double missing = 0;
    for (double value : code.values()) {
      missing += Math.abs(value) > bar ? 0 : value * value;
    }
    if (missing == 0) {
      Arrays.fill(score, 0);
      return 0;
    }
    float spread = (float) Math.sqrt(Kernels.dot(score, score, atoms) / atoms + TINY);
    Kernels.scale(1 / spread, score, score, atoms);
    float mirror = spec.nonNegative() ? SHARPNESS : -SHARPNESS;
    for (int j = 0; j < atoms; j++) {
      slopes[j] = Math.max(SHARPNESS * score[j], mirror * score[j]);
    }
    double loss = 0;
    for (int i = 0; i < code.nonzeros(); i++) {
      double value = code.values()[i];
      if (Math.abs(value) > bar) {
        slopes[code.indices()[i]] = -Float.MAX_VALUE;
      } else {
        loss -= value * value / missing * slopes[code.indices()[i]];
      }
    }
    loss += softmax(slopes);
    for (int i = 0; i < code.nonzeros(); i++) {
      double value = code.values()[i];
      slopes[code.indices()[i]] -= Math.abs(value) > bar ? 0 : (float) (value * value / missing);
    }
    if (!spec.nonNegative()) {
      for (int j = 0; j < atoms; j++) {
        slopes[j] *= Math.signum(score[j]);
      }
    }
    float along = Kernels.dot(slopes, score, atoms) / atoms;
    float gain = SHARPNESS / spread;
    for (int j = 0; j < atoms; j++) {
      score[j] = gain * (slopes[j] - along * score[j]);
    }
    return loss;
  }

  /** Replaces logits by their softmax, and returns the logarithm of their exponentials' sum. */
  private static double softmax(float[] logits) {
    float top = -Float.MAX_VALUE;
    for (float logit : logits) {
      top = Math.max(top, logit);
    }
    // The 64th power of a short series, in loops that the JIT vectorises. Math.exp is far slower.
    for (int j = 0; j < logits.length; j++) {
      logits[j] = Math.max(NEGLIGIBLE, logits[j] - top) * (1f / 64);
    }
    for (int j = 0; j < logits.length; j++) {
      float x = logits[j];
      logits[j] = 1 + x * (1 + x * (0.5f + x * (1f / 6 + x * (1f / 24))));
    }
    for (int j = 0; j < logits.length; j++) {
      float power = logits[j];
      power *= power;
      power *= power;
      power *= power;
      power *= power;
      power *= power;
      logits[j] = power * power;
    }
    float total = 0;
    for (float value : logits) {
      total += value;
    }
    Kernels.scale(1 / total, logits, logits, logits.length);
    return top + Math.log(total);
  }

  /** Adds leftᵀ·right, over the first rows of both, to a block of the gradient. */
  private static void addOuterProducts(
      float[][] left,
      float[][] right,
      int count,
      NetworkSpec.Block block,
      float[] gradient,
      ExecutionContext context) {
    PackedMatrix packed = new PackedMatrix(count, block.columns());
    for (int i = 0; i < count; i++) {
      packed.setRow(i, right[i], 0);
    }
    context.blocksWith(
        block.rows(),
        BLOCK,
        () -> {
          float[][] columns = new float[BLOCK][count];
          float[][] sums = new float[BLOCK][packed.stride()];
          return (from, to) -> {
            for (int i = 0; i < count; i++) {
              for (int row = from; row < to; row++) {
                columns[row - from][i] = left[i][row];
              }
            }
            packed.multiply(columns, 0, to - from, sums);
            for (int row = from; row < to; row++) {
              Kernels.addScaled(1, sums[row - from], 0, gradient, block.row(row), block.columns());
            }
          };
        });
  }
}
