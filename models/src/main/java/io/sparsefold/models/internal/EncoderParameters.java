package io.sparsefold.models.internal;

import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.file.Fields;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A trained encoder's layout and weights.
 *
 * @param weights the arrays of its kind of cell, by name
 * @param history how training went, one entry for each epoch
 */
public record EncoderParameters(
    EncoderKind kind,
    int layers,
    GraphMode graph,
    Map<String, DenseMatrix> weights,
    List<Epoch> history) {

  /** The mean squared distance to the true codes, during an epoch and after it. */
  public record Epoch(double trainingError, double validationError) {
    /** Reads one from a manifest. */
    public static Epoch of(Fields fields) {
      return new Epoch(fields.number("training_error"), fields.number("validation_error"));
    }

    /** As a manifest holds it. */
    public JsonObject toJson() {
      return JsonObject.builder()
          .value("training_error", trainingError)
          .value("validation_error", validationError)
          .done();
    }
  }

  /** Checks the depth, and copies the collections. */
  public EncoderParameters {
    Require.between("layers", layers, 1, Limits.LAYERS);
    weights = Collections.unmodifiableMap(new TreeMap<>(weights));
    history = List.copyOf(history);
  }

  /** One array of weights. */
  public DenseMatrix weight(String name) {
    DenseMatrix array = weights.get(name);
    if (array == null) {
      throw new InputException("the encoder's array " + name + " is missing");
    }
    return array;
  }
}
