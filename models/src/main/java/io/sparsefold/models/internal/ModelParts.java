package io.sparsefold.models.internal;

import io.sparsefold.models.internal.prediction.StoredPredictor;
import io.sparsefold.models.internal.scores.Scoring;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a model may have beside its atoms, as its getters describe it. A model keeps a copy. */
public final class ModelParts implements Cloneable {
  public @Nullable ReferenceSet reference;
  public @Nullable EncoderParameters network;
  public @Nullable StoredPredictor predictor;
  public int patch;
  public ErrorDistribution errors = ErrorDistribution.UNKNOWN;
  public float[] usage = {};
  public List<String> atomNames = List.of();
  public @Nullable Integer copiedAtoms;
  public @Nullable Scoring scoring;
  public @Nullable AbsentRows absentRows;

  /** A copy, which changes to this one do not reach. */
  public ModelParts copy() {
    try {
      return (ModelParts) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
