package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Subspace;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.pursuit.UnitAtoms;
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
 *
 * <p>For a pursuit, rows and atoms are partly whitened first. Otherwise a few strong directions
 * fill the list with like atoms, of which only one is needed.
 */
final class ScorerInitializer {
  /** Any basis is exact at full rank; these passes only have to order it roughly. */
  private static final int PASSES = 6;

  /** A direction with less than this share of the strongest one's energy is rounding. */
  private static final double FLOOR = 1e-12;

  // The power of a singular value that is divided out, and what is added to its square as a share
  // of the mean. Tuned on training rows of GloVe and WordNet.
  private static final double WHITENING = 0.35;
  private static final double RIDGE = 0.1;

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

    double mean = Arrays.stream(energies).average().orElse(0) + Float.MIN_NORMAL;
    boolean whitens = ShortlistNetwork.pursues(spec);
    float[][] projection = new float[rank][spec.width()];
    float[][] scorer = new float[spec.atoms()][rank];
    double[] whitenedEnergies = new double[spec.atoms()];
    for (int i = 0; i < rank; i++) {
      double energy = Math.max(floor, energies[order[i]]);
      float share = (float) Math.sqrt(Math.sqrt(energy));
      float weight = whitens ? (float) StrictMath.pow(energy / mean + RIDGE, -WHITENING / 2) : 1;
      Kernels.scale(weight * share, basis.row(order[i]), projection[i], spec.width());
      for (int atom = 0; atom < scorer.length; atom++) {
        float loading = weight * loadings.row(order[i])[atom];
        scorer[atom][i] = loading / share;
        whitenedEnergies[atom] += loading * loading;
      }
    }
    for (int atom = 0; whitens && atom < scorer.length; atom++) {
      float gain =
          whitenedEnergies[atom] > FLOOR ? (float) (1 / Math.sqrt(whitenedEnergies[atom])) : 0;
      Kernels.scale(gain, scorer[atom], scorer[atom], rank);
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
