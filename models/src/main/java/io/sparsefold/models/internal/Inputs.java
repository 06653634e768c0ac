package io.sparsefold.models.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.models.Model;

/** Fits a dataset to a model. */
public final class Inputs {
  private Inputs() {}

  /** The rows as the model takes them: named columns are matched by name, and the width checked. */
  public static Dataset matched(Model model, Dataset data) {
    return data.withPatch(model.patch())
        .matching(model.inputWidth(), model.columns(), model.preprocessing().ignored());
  }
}
