package io.sparsefold.models.internal;

import io.sparsefold.core.internal.Copyable;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import io.sparsefold.models.internal.scores.Scoring;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a model may have beside its atoms. A model keeps its own copy, and never changes it. */
public final class ModelParts extends Copyable<ModelParts> {
  public @Nullable ReferenceSet reference;
  public @Nullable EncoderParameters network;
  public @Nullable StoredPredictor predictor;
  public int patch;
  public List<String> atomNames = List.of();
  public @Nullable Integer copiedAtoms;
  public @Nullable AbsentRows absentRows;

  /** How well exact codes reconstruct rows that the dictionary did not learn from. */
  public ErrorDistribution errors = ErrorDistribution.UNKNOWN;

  /** For each atom, its squared coefficients summed over all rows learned from; or none. */
  public float[] usage = {};

  /** What scores rows; null in a model of format 1 or 2. */
  public @Nullable Scoring scoring;
}
