package io.sparsefold.models.internal.pursuit;

/** How a round improves a code with its shortlist. */
public sealed interface Refinement {
  /** A value below this share of a row's largest magnitude is rounding. */
  float NOISE = 1e-6f;

  /** Whether codes are never below zero. */
  boolean nonNegative();

  /** The weight of the ℓ2 term. */
  double ridge();

  /** The passes of coordinate descent over the code in each round. */
  int sweeps();

  /**
   * Matching pursuit, where each round takes an equal share of the steps. A row that falls short
   * gets further rounds, for as long as they find an atom.
   *
   * @param tolerance the squared residual at which it stops before {@code nonzeros}; 0 for none
   */
  record Pursuit(int nonzeros, double ridge, int sweeps, boolean nonNegative, double tolerance)
      implements Refinement {
    /** The candidates that each step of a round needs. Tuned on GloVe and WordNet. */
    public static final int CANDIDATES_PER_STEP = 3;

    /** A candidate stays while it has this share of the best one's inner product. */
    public static final double KEPT = 0.5625;

    /**
     * The steps that the planned rounds share. With a tolerance, the nonzeros are only a limit, and
     * a round takes few steps, since each poor one lengthens the code.
     */
    public long plannedSteps(int rounds, int shortlist) {
      long affordable = (long) rounds * Math.max(1, shortlist / (2 * CANDIDATES_PER_STEP));
      return tolerance > 0 ? Math.min(nonzeros, affordable) : nonzeros;
    }

    /** The most rounds that a row can get. */
    public int maxRounds(int rounds) {
      return rounds + 2 * nonzeros;
    }
  }

  /**
   * Coordinate descent on ½‖x − zD‖² + λ‖z‖₁ + ½·ridge·‖z‖².
   *
   * @param cut the last round sets values of at most this magnitude to zero, as an ℓ0 term would
   * @param gain what the finished code is multiplied by
   */
  record Descent(
      double lambda, double ridge, double cut, double gain, int sweeps, boolean nonNegative)
      implements Refinement {
    /** The elastic net itself. */
    public static Descent of(double lambda, double ridge, int sweeps, boolean nonNegative) {
      return new Descent(lambda, ridge, 0, 1, sweeps, nonNegative);
    }
  }
}
