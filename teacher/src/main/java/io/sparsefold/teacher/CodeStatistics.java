package io.sparsefold.teacher;

/**
 * How well some codes describe their rows. SRSC's ε entries, which only mark an atom, do not count.
 *
 * @param explainedVariance the share of the preprocessed rows' variance about their mean that the
 *     codes explain; 0 if they do worse than that mean
 * @param nonzeros the mean number in a code
 * @param emptyCodes the share of codes without a nonzero
 * @param deadAtoms how many atoms no code uses
 */
public record CodeStatistics(
    double explainedVariance, double nonzeros, double emptyCodes, int deadAtoms) {}
