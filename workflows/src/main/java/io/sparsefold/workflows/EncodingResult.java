package io.sparsefold.workflows;

import io.sparsefold.models.GraphMode;

/**
 * What an {@link Encoding} did.
 *
 * @param exact whether a solver made the codes, and not the network
 * @param coder the solver's name, or the network's kind
 * @param graph where neighbours came from
 * @param maskedRows how many of the rows had gaps, and were coded from their other columns
 * @param skippedRows how many further rows had gaps, and were left out
 * @param nonzeros the mean number of stored values in a code
 * @param emptyCodes the share of codes without any
 * @param certificate the largest relative violation of an optimality condition; NaN for a network,
 *     or for SRSC
 * @param fallbacks how many rows failed the guard, and were solved exactly
 * @param codingSeconds the time spent on preprocessing, neighbours and codes
 * @param seconds the time from the first read to the last write
 */
public record EncodingResult(
    boolean exact,
    String coder,
    GraphMode graph,
    long rows,
    long maskedRows,
    long skippedRows,
    double nonzeros,
    double emptyCodes,
    double certificate,
    long fallbacks,
    double codingSeconds,
    double seconds) {}
