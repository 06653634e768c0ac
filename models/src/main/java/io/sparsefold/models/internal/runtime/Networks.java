package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.CodingEncoder;
import io.sparsefold.models.internal.StoredModel;

/** Makes a model's trained network ready to run. */
public final class Networks {
  private Networks() {}

  /** The network for raw rows. */
  public static Encoder encoder(StoredModel model) {
    return new CodingEncoder(model.preprocessing(), coder(model), model.atoms(), Run.SERIAL);
  }

  /** The network for prepared rows. */
  public static Coder coder(StoredModel model) {
    return coder(model, model.requireNetwork().layers());
  }

  /** The network for prepared rows, stopped after its first layers. */
  public static Coder coder(StoredModel model, int layers) {
    return (prepared, run) -> {
      throw new InputException("this version has no runtime for " + model);
    };
  }
}
