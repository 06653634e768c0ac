package io.sparsefold.models;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a model's encoder is, and how its training went.
 *
 * @param parameters the number of its weights
 * @param history one entry for each epoch
 * @param provenance its own rows, seed and settings; files of version 0.1.0 have none
 * @param sizes those that only its kind has: for a shortlist, {@code shortlist}, {@code rank} and
 *     {@code sweeps}; for a fold that learned true codes, {@code gains}
 */
public record EncoderInfo(
    EncoderKind kind,
    int layers,
    GraphMode graph,
    long parameters,
    List<Epoch> history,
    Optional<Provenance> provenance,
    Map<String, Integer> sizes) {
  /** The mean error of a row during an epoch, and of a held-out row after it. */
  public record Epoch(double trainingError, double validationError) {}

  /** Copies the collections. */
  public EncoderInfo {
    history = List.copyOf(history);
    sizes = Collections.unmodifiableMap(new TreeMap<>(sizes));
  }
}
