package io.sparsefold.workflows.internal.race;

/**
 * One run of a solver, from its own start.
 *
 * @param tolerance what it was told to stop at
 * @param suboptimality how far its objective ended from the best, relative to that
 * @param certificate its own bound on how far it is from optimal, or NaN if it has none
 */
public record TimedRun(
    double tolerance, double seconds, double objective, double suboptimality, double certificate) {}
