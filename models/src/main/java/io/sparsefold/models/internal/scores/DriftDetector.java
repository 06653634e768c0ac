package io.sparsefold.models.internal.scores;

import io.sparsefold.models.internal.ErrorDistribution;
import java.util.Arrays;
import java.util.Optional;

/** Tells whether rows, taken together, are reconstructed much worse than held-out training rows. */
public final class DriftDetector {
  private static final double PERCENTILE = 95;

  /**
   * The share of rows above that percentile from which they count as drifted. USPS's test rows,
   * which are harder than its training rows, should stay well below it.
   */
  private static final double DRIFTED = 0.3;

  /** A share that ordinary rows may reach, which the lower confidence bound must pass. */
  private static final double ORDINARY = 0.15;

  private final double limit;
  private long rows;
  private long above;

  /** A detector that has seen no rows. Without known errors, it never finds drift. */
  public DriftDetector(ErrorDistribution heldOut) {
    limit = heldOut.isKnown() ? heldOut.quantile(PERCENTILE) : Double.POSITIVE_INFINITY;
  }

  /** Counts the squared errors of more rows. */
  public DriftDetector add(double[] errors) {
    rows += errors.length;
    above += Arrays.stream(errors).filter(error -> error > limit).count();
    return this;
  }

  /** The warning, if the rows so far have drifted. */
  public Optional<String> warning() {
    double share = (double) above / rows;
    if (!(share >= DRIFTED && share - 1 / Math.sqrt((double) rows) > ORDINARY)) {
      return Optional.empty();
    }
    return Optional.of(
        ("these rows are unlike the training rows: %d%% are reconstructed worse than %.0f%% of those were,"
                + " so check their source and units, or teach on rows like them")
            .formatted(Math.round(100 * share), PERCENTILE));
  }
}
