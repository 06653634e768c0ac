package io.sparsefold.eval;

import org.jspecify.annotations.Nullable;

/**
 * How one coder did, measured against the teacher's codes.
 *
 * @param steps the network's layers or the solver's steps; none for an exact coder
 * @param error the mean over rows of ‖ẑ − z‖², where z is the teacher's code
 * @param relativeError that, as a share of the mean of ‖z‖²
 * @param supportPrecision the share of its nonzeros that the teacher has too
 * @param supportRecall the share of the teacher's nonzeros that it has
 * @param rowsPerSecond on prepared rows, with the neighbour search
 */
public record CoderMetrics(
    CoderKind coder,
    @Nullable Integer steps,
    double error,
    double relativeError,
    double supportPrecision,
    double supportRecall,
    double objective,
    double nonzeros,
    double rowsPerSecond) {}
