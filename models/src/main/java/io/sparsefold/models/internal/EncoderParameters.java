package io.sparsefold.models.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Provenance;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A trained encoder's sizes and weights.
 *
 * @param weights the arrays of its kind of cell, by name
 * @param history how training went, one entry for each epoch
 * @param provenance null in the oldest files
 * @param errors how well its codes reconstruct held-out rows
 * @param denoising null unless it was trained to restore rows
 * @param sizes the sizes that only its kind has, by name
 * @param guard null if its codes are not checked
 */
public record EncoderParameters(
    EncoderKind kind,
    int layers,
    GraphMode graph,
    Map<String, DenseMatrix> weights,
    List<EncoderInfo.Epoch> history,
    @Nullable Provenance provenance,
    ErrorDistribution errors,
    @Nullable Denoising denoising,
    Map<String, Integer> sizes,
    @Nullable GuardSettings guard) {
  /** Checks the depth, and copies the collections. */
  public EncoderParameters {
    Require.between("layers", layers, 1, Limits.LAYERS);
    weights = Collections.unmodifiableMap(new TreeMap<>(weights));
    history = List.copyOf(history);
    sizes = Collections.unmodifiableMap(new TreeMap<>(sizes));
  }

  /** The same encoder with measured errors. */
  public EncoderParameters withErrors(ErrorDistribution measured) {
    return new EncoderParameters(
        kind, layers, graph, weights, history, provenance, measured, denoising, sizes, guard);
  }

  /** The same encoder, known to restore rows. */
  public EncoderParameters withDenoising(Denoising trained) {
    return new EncoderParameters(
        kind, layers, graph, weights, history, provenance, errors, trained, sizes, guard);
  }

  /** The same encoder with another guard, or none. */
  public EncoderParameters withGuard(@Nullable GuardSettings changed) {
    return new EncoderParameters(
        kind, layers, graph, weights, history, provenance, errors, denoising, sizes, changed);
  }

  /** Whether it learned true codes that its user gave, and not a solver's. */
  public boolean recovers() {
    return provenance != null && provenance.settings().containsKey("true_codes");
  }

  /** Whether it was trained on rows with dropped values, and so takes rows with gaps. */
  public boolean fillsGaps() {
    return denoising != null && denoising.corruption().drop() > 0;
  }

  /** One array of weights. */
  public DenseMatrix weight(String name) {
    DenseMatrix array = weights.get(name);
    if (array == null) {
      throw new InputException("the encoder's array " + name + " is missing");
    }
    return array;
  }

  /** All but the weights. */
  public EncoderInfo info() {
    long size = weights.values().stream().mapToLong(w -> (long) w.rows() * w.columns()).sum();
    return new EncoderInfo(
        kind, layers, graph, size, history, Optional.ofNullable(provenance), sizes);
  }
}
