package io.sparsefold.models.internal.prediction;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.Matrix;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;

/** What a predictor reads of a row or an image. */
public enum Features {
  /** The row after the model's preprocessing. */
  PREPARED,
  /** The same, but not scaled to length 1. */
  UNSCALED,
  /** The encoder's code of the row. */
  CODES,
  /** The encoder's codes of an image's patches, pooled. */
  POOLED_CODES,
  /** The solver's codes of an image's patches, pooled. */
  POOLED_EXACT_CODES,
  /** The encoder's pooled codes, and the image's colours. */
  POOLED_CODES_AND_COLOURS,
  /** The solver's pooled codes, and the image's colours. */
  POOLED_EXACT_CODES_AND_COLOURS;

  /** Whether they describe image files, and not rows. */
  public boolean ofImages() {
    return this == POOLED_CODES || this == POOLED_EXACT_CODES || withColours();
  }

  /** Whether they include an image's colours. */
  public boolean withColours() {
    return this == POOLED_CODES_AND_COLOURS || this == POOLED_EXACT_CODES_AND_COLOURS;
  }

  /** Whether they pool the solver's codes. */
  public boolean exact() {
    return this == POOLED_EXACT_CODES || this == POOLED_EXACT_CODES_AND_COLOURS;
  }

  /** The part of a model's preprocessing that they use. */
  public Preprocessing preprocessing(Model model) {
    return this == UNSCALED ? model.preprocessing().unscaled() : model.preprocessing();
  }

  /** A hash of the learned parts of a model that they depend on; empty if there are none. */
  public String fingerprint(Model model) {
    EncoderParameters network = model.network();
    List<Matrix> parts = new ArrayList<>(List.of(model.dictionaryMatrix()));
    if (!exact() && network != null) {
      parts.addAll(new TreeMap<>(network.weights()).values());
    }
    String hashes = parts.stream().map(Provenances::hash).collect(Collectors.joining());
    return this == PREPARED || this == UNSCALED
        ? ""
        : UUID.nameUUIDFromBytes(hashes.getBytes(UTF_8)).toString();
  }
}
