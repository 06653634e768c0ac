package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.pursuit.UnitAtoms;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.models.internal.shortlist.ShortlistSizes;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Starts the scorer as the inner product with each atom. P holds the dictionary's principal
 * directions, strongest first, so that its first rows make a scorer of lower rank. P and W share
 * each singular value evenly, which is what loses least when both are rounded.
 */
final class ScorerInitializer {
  /** Any basis is exact at full rank; these passes only have to order it roughly. */
  private static final int PASSES = 6;

  /** A direction with less than this share of the strongest one's energy is rounding. */
  private static final double FLOOR = 1e-12;

  private ScorerInitializer() {}

  static Weights of(NetworkSpec spec, DenseMatrix dictionary) {
    // Matching pursuit compares atoms by direction; under a threshold, their length counts too.
    DenseMatrix atoms =
        ShortlistNetwork.pursues(spec)
            ? new UnitAtoms(dictionary).toMatrix()
            : unitOnAverage(dictionary.array());
    int rank = ShortlistSizes.of(spec).rank();
    PackedMatrix packed = PackedMatrix.of(atoms);
    PackedMatrix transposed = PackedMatrix.transposeOf(atoms);
    SplittableRandom random = new SplittableRandom(0);
    float[][] start = new float[rank][spec.width()];
    for (float[] row : start) {
      IntStream.range(0, row.length).forEach(i -> row[i] = (float) random.nextGaussian());
    }
    DenseMatrix basis =
        Subspace.iterate(
            DenseMatrix.of(start),
            PASSES,
            rows -> packed.product(transposed.product(rows)),
            random,
            ExecutionContext.SERIAL);
    DenseMatrix loadings = transposed.product(basis);
    double[] energies =
        Arrays.stream(loadings.array()).mapToDouble(r -> Kernels.dot(r, r, r.length)).toArray();
    double floor = FLOOR * Arrays.stream(energies).max().orElse(0) + Float.MIN_NORMAL;
    Integer[] order = IntStream.range(0, rank).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(i -> -energies[i]));

    float[][] projection = new float[rank][spec.width()];
    float[][] scorer = new float[spec.atoms()][rank];
    for (int i = 0; i < rank; i++) {
      float share = (float) Math.sqrt(Math.sqrt(Math.max(floor, energies[order[i]])));
      Kernels.scale(share, basis.row(order[i]), projection[i], spec.width());
      for (int atom = 0; atom < scorer.length; atom++) {
        scorer[atom][i] = loadings.row(order[i])[atom] / share;
      }
    }
    Weights weights = Weights.zeros(spec);
    weights.setDictionary(dictionary);
    weights.set("P", unitOnAverage(projection));
    weights.set("W", unitOnAverage(scorer));
    return weights;
  }

  /** A copy whose rows have a mean squared length of 1. Scores have no scale of their own. */
  private static DenseMatrix unitOnAverage(float[][] rows) {
    double energy = 0;
    for (float[] row : rows) {
      for (double value : row) {
        energy += value * value / rows.length;
      }
    }
    float[][] scaled = new float[rows.length][rows[0].length];
    for (int i = 0; energy > 0 && i < rows.length; i++) {
      Kernels.scale((float) (1 / Math.sqrt(energy)), rows[i], scaled[i], scaled[i].length);
    }
    return DenseMatrix.of(scaled);
  }
}
