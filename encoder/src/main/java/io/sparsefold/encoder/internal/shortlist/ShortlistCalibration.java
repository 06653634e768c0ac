package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.models.internal.shortlist.ShortlistSizes;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Sets what backpropagation cannot, by trying values on a sample: the lowest rank and the fewest
 * sweeps that cost little accuracy, and the descent that best imitates a teacher's graph term.
 */
final class ShortlistCalibration {
  private static final String STAGE = "calibrating";
  private static final int SAMPLE = 768;

  /** Fewer rows would choose by chance, so the most accurate sizes stay. */
  private static final int MIN_SAMPLE = 32;

  // What a smaller size may add to the error. Tuned on GloVe and WordNet with 2,048 atoms.
  private static final double RESIDUAL_GROWTH = 1.03;
  private static final double CODE_ERROR_GROWTH = 1.05;
  private static final double CODE_ENERGY_SHARE = 0.012;

  /** The ranks tried, in eighths of the full one. */
  private static final int[] EIGHTHS = {2, 3, 4, 5, 6};

  private static final int[] SWEEPS = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32};

  // The descents tried: factors on λ, ridges over an atom's energy, and cuts over a typical value.
  private static final double[] FACTORS = {0.4, 0.6, 0.8, 1, 1.25, 1.6, 2};
  private static final double[] RIDGES = {0, 0.03, 0.1, 0.3, 1, 3};
  private static final double[] CUTS = {0, 0.1, 0.2, 0.35, 0.5, 0.75};
  private static final int SEARCH_SWEEPS = 8;
  private static final int SEARCH_PASSES = 2;

  private final Weights start;
  private final NetworkSpec spec;
  private final DenseMatrix dictionary;
  private final DenseMatrix rows;
  private final SparseMatrix targets;
  private final double energy;
  private final ExecutionContext context;
  private final int mostTrials;
  private int trials;

  ShortlistCalibration(
      Weights start, DenseMatrix rows, SparseMatrix targets, ExecutionContext context) {
    int count = Math.min(SAMPLE, rows.rows());
    int[] chosen = IntStream.range(0, count).map(i -> i * rows.rows() / count).toArray();
    this.start = start;
    this.spec = start.spec();
    this.dictionary = start.matrix(NetworkSpec.DICTIONARY);
    this.rows = rows.select(chosen);
    this.targets = targets.select(chosen);
    this.energy = dot(this.targets, this.targets);
    this.context = context;
    int descents = SEARCH_PASSES * (FACTORS.length + RIDGES.length + CUTS.length);
    this.mostTrials =
        1 + EIGHTHS.length + SWEEPS.length + (spec.problem().method().usesGraph() ? descents : 0);
  }

  /** The start, with its sizes and its descent set. */
  Weights run() {
    ShortlistSizes full = ShortlistSizes.of(spec);
    boolean pursues = ShortlistNetwork.pursues(spec);
    int shortlist =
        (pursues && spec.problem().tolerance() == 0)
                || spec.sizes().containsKey(ShortlistSizes.SHORTLIST)
            ? Math.min(full.shortlist(), spec.atoms())
            : ShortlistSizes.usualShortlist(spec, targets.nonzeros() / (double) targets.rows());
    if (rows.rows() < MIN_SAMPLE) {
      return weights(new ShortlistSizes(shortlist, full.rank(), full.sweeps()), new float[4]);
    }
    float[] descent =
        spec.problem().method().usesGraph() && energy > 0
            ? imitateGraphTerm(new ShortlistSizes(shortlist, full.rank(), SEARCH_SWEEPS))
            : new float[4];

    int sweeps = ShortlistSizes.MAX_SWEEPS;
    double error = error(new ShortlistSizes(shortlist, full.rank(), sweeps), descent);
    for (int i = 0; i < SWEEPS.length && SWEEPS[i] < sweeps; i++) {
      double tried = error(new ShortlistSizes(shortlist, full.rank(), SWEEPS[i]), descent);
      if (tried <= allowed(error)) {
        sweeps = SWEEPS[i];
        error = tried;
      }
    }
    int rank = full.rank();
    for (int eighths : EIGHTHS) {
      int lower = full.rank() * eighths / 8;
      if (lower > 0
          && lower < rank
          && pays(lower)
          && error(new ShortlistSizes(shortlist, lower, sweeps), descent) <= allowed(error)) {
        rank = lower;
      }
    }
    context.progress(STAGE, 1, 1);
    return weights(new ShortlistSizes(shortlist, rank, sweeps), descent);
  }

  private double allowed(double error) {
    return ShortlistNetwork.pursues(spec)
        ? RESIDUAL_GROWTH * error
        : CODE_ERROR_GROWTH * error + CODE_ENERGY_SHARE * energy;
  }

  /** Whether the products that a lower rank saves outweigh projecting the row. */
  private boolean pays(int rank) {
    double perInput = spec.layers() * spec.atoms() / 2.0;
    return rank * (perInput + spec.width()) < 0.9 * spec.width() * perInput;
  }

  /** Searches one value at a time. The best gain for each descent has a closed form. */
  private float[] imitateGraphTerm(ShortlistSizes sizes) {
    double atomEnergy =
        Arrays.stream(dictionary.array())
            .mapToDouble(atom -> Kernels.dot(atom, atom, atom.length))
            .average()
            .orElse(1);
    double typical = Math.sqrt(energy / targets.nonzeros());
    double[][] grids = {
      Arrays.stream(FACTORS).map(Math::log).toArray(),
      Arrays.stream(RIDGES).map(ridge -> ridge * atomEnergy).toArray(),
      Arrays.stream(CUTS).map(cut -> cut * typical).toArray()
    };
    ShortlistCoder coder = ShortlistNetwork.coder(weights(sizes, new float[4]));
    NetworkSpec sized = spec.withSizes(sizes.toMap(spec.sizes().containsKey(ShortlistSizes.GRAM)));
    float[] best = new float[4];
    double mostExplained = 0;
    for (int step = 0; step < SEARCH_PASSES * grids.length; step++) {
      for (double value : grids[step % grids.length]) {
        float[] tried = {best[0], best[1], best[2], 0};
        tried[step % grids.length] = (float) value;
        SparseMatrix codes = codes(coder.with(ShortlistNetwork.refinement(sized, tried)));
        double shared = dot(codes, targets);
        double gain = shared / dot(codes, codes);
        if (shared > 0 && gain * shared > mostExplained) {
          mostExplained = gain * shared;
          tried[3] = (float) Math.log(gain);
          best = tried;
        }
      }
    }
    return best;
  }

  /** Summed over the sample: a pursuit's squared residual, or else the distance to true codes. */
  private double error(ShortlistSizes sizes, float[] descent) {
    SparseMatrix codes = codes(ShortlistNetwork.coder(weights(sizes, descent)));
    if (spec.problem().tolerance() > 0) {
      return (double) codes.nonzeros(); // All fit alike, so the worse code is the longer one.
    }
    return ShortlistNetwork.pursues(spec)
        ? ReconstructionErrors.sum(dictionary, rows, codes)
        : Math.max(0, energy - 2 * dot(codes, targets) + dot(codes, codes));
  }

  private SparseMatrix codes(ShortlistCoder coder) {
    context.progress(STAGE, trials++, mostTrials);
    return coder.code(rows, context);
  }

  private Weights weights(ShortlistSizes sizes, float[] descent) {
    Weights weights =
        Weights.zeros(spec.withSizes(sizes.toMap(spec.sizes().containsKey(ShortlistSizes.GRAM))));
    weights.setDictionary(dictionary);
    weights.set("P", start.matrix("P")); // Each block takes the part that it has room for.
    weights.set("W", start.matrix("W"));
    if (!ShortlistNetwork.pursues(spec)) {
      weights.set(ShortlistNetwork.DESCENT, DenseMatrix.of(new float[][] {descent}));
    }
    return weights;
  }

  private static double dot(SparseMatrix a, SparseMatrix b) {
    double sum = 0;
    for (int i = 0; i < a.rows(); i++) {
      SparseVector row = a.row(i);
      sum += row.dot(b.row(i));
    }
    return sum;
  }
}
