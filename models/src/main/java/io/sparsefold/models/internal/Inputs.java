package io.sparsefold.models.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.models.Model;

/** Fits a dataset to a model. */
public final class Inputs {
  private Inputs() {}

  /** The rows as the model takes them: named columns are matched by name, and the width checked. */
  public static Dataset matched(Model model, Dataset data) {
    StoredModel stored = StoredModel.of(model);
    return data.withPatch(stored.patch())
        .matching(stored.inputWidth(), stored.columns(), stored.preprocessing().ignored());
  }
}
