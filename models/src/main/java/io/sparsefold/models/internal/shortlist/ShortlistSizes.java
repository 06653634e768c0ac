package io.sparsefold.models.internal.shortlist;

import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.pursuit.AtomScorer;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.Map;

/**
 * The sizes that only a shortlist encoder has.
 *
 * @param shortlist the candidates of a round; 0 for a network that is the scorer alone
 * @param rank the width of the scorer's projection
 * @param sweeps the passes of coordinate descent in a round
 */
public record ShortlistSizes(int shortlist, int rank, int sweeps) {
  /** The name of the number of candidates among a spec's sizes. */
  public static final String SHORTLIST = "shortlist";

  /**
   * The name of a further size, 1, of a pursuit that scores atoms by a Gram matrix and not by P and
   * W.
   */
  public static final String GRAM = "gram";

  /** The most passes of coordinate descent in a round. */
  public static final int MAX_SWEEPS = 64;

  /** Tuned on GloVe and WordNet with 2,048 atoms. */
  private static final int MIN_SHORTLIST = 24;

  /** Checks the ranges. */
  public ShortlistSizes {
    Require.between(SHORTLIST, shortlist, 0, Limits.ATOMS);
    Require.between("rank", rank, 1, AtomScorer.MAX_RANK);
    Require.between("sweeps", sweeps, 1, MAX_SWEEPS);
  }

  /** A spec's sizes. Those that it does not give are the most accurate, or usual. */
  public static ShortlistSizes of(NetworkSpec spec) {
    Map<String, Integer> sizes = spec.sizes();
    int rank = Math.max(1, Math.min(Math.min(spec.width(), spec.atoms()), AtomScorer.MAX_RANK));
    return new ShortlistSizes(
        sizes.getOrDefault(SHORTLIST, usualShortlist(spec, spec.problem().nonzeros())),
        sizes.getOrDefault("rank", rank),
        sizes.getOrDefault("sweeps", MAX_SWEEPS));
  }

  /** The candidates that a round needs, for codes of so many nonzeros. */
  public static int usualShortlist(NetworkSpec spec, double nonzeros) {
    int wanted = Refinement.Pursuit.CANDIDATES_PER_STEP * (int) Math.ceil(nonzeros / spec.layers());
    return Math.min(spec.atoms(), Math.max(MIN_SHORTLIST, wanted));
  }

  /** As a spec holds them, for a pursuit with a Gram matrix or for any other. */
  public Map<String, Integer> toMap(boolean gram) {
    return gram
        ? Map.of(SHORTLIST, shortlist, "rank", rank, "sweeps", sweeps, GRAM, 1)
        : Map.of(SHORTLIST, shortlist, "rank", rank, "sweeps", sweeps);
  }
}
