package io.sparsefold.models.internal.file;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.StepKind;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Writes a model in the current format, which docs/model-format.md describes. */
public final class ModelWriter {
  /** The newest format version that can be read. */
  public static final int FORMAT = 2;

  private ModelWriter() {}

  /** Writes a file beside its target, and renames it into place. */
  public static void write(Model model, Path file) {
    AtomicFile.write(file, out -> write(model, out));
  }

  /** Writes the bytes of a model file, and closes the stream. */
  public static void write(Model model, OutputStream out) throws IOException {
    try (ArchiveWriter archive = new ArchiveWriter(out)) {
      archive.matrix("dictionary", model.dictionaryMatrix());
      JsonArray steps = new JsonArray();
      for (Step step : model.preprocessing().steps()) {
        steps.add(step(step, "preprocessing_" + steps.size(), archive));
      }
      JsonObject manifest = new JsonObject();
      manifest.put("format", format(model));
      manifest.put("method", Require.word(model.method()));
      manifest.put("settings", new JsonObject(model.settings()));
      manifest.put("input_width", model.inputWidth());
      manifest.put("columns", new JsonArray(model.columns()));
      manifest.put("preprocessing", steps);
      if (model.patch() > 0) {
        manifest.put("patch", model.patch());
      }
      put(model.errors(), manifest);
      if (model.usage().length > 0) {
        manifest.put("usage", true);
        archive.vector("usage", model.usage());
      }
      ReferenceSet reference = model.reference();
      manifest.put("reference", reference != null);
      if (reference != null) {
        archive.matrix("reference_rows", reference.rows());
        archive.matrix("reference_codes", reference.codes());
      }
      EncoderParameters network = model.network();
      if (network != null) {
        manifest.put("encoder", encoder(network, archive));
      }
      if (model.storedPredictor() != null) {
        manifest.put("predictor", PredictorFormat.write(model.storedPredictor(), archive));
      }
      manifest.put("provenance", provenance(model.provenance()));
      archive.manifest(manifest);
    }
  }

  /** The oldest version whose readers would not misread a model. */
  private static int format(Model model) {
    if (model.hasEncoder() && model.requireNetwork().kind() == EncoderKind.SHORTLIST) {
      return 2;
    }
    return model.problem().tolerance() > 0 ? 2 : 1;
  }

  private static JsonObject step(Step step, String array, ArchiveWriter archive)
      throws IOException {
    JsonObject json = new JsonObject();
    json.put("step", Require.word(step.kind()));
    StepKind.Parameters parameters = step.parameters();
    switch (step.kind().shape) {
      case NONE -> {}
      case COLUMNS ->
          json.put("columns", new JsonArray(Arrays.stream(parameters.columns()).boxed().toList()));
      case VECTOR -> archive.vector(array, parameters.values()[0]);
      case MATRIX -> archive.matrix(array, DenseMatrix.of(parameters.values()));
    }
    return json;
  }

  /** Adds a network's arrays to an archive, and returns its part of the manifest. */
  public static JsonObject encoder(EncoderParameters network, ArchiveWriter archive)
      throws IOException {
    for (Map.Entry<String, DenseMatrix> weight : network.weights().entrySet()) {
      archive.matrix("encoder_" + weight.getKey(), weight.getValue());
    }
    JsonObject json = new JsonObject();
    json.put("kind", Require.word(network.kind()));
    json.put("layers", network.layers());
    json.put("graph", Require.word(network.graph()));
    if (!network.sizes().isEmpty()) {
      json.put("sizes", new JsonObject(network.sizes()));
    }
    json.put("arrays", new JsonArray(network.weights().keySet()));
    json.put("history", history(network.history()));
    put(network.errors(), json);
    Denoising denoising = network.denoising();
    if (denoising != null) {
      json.put("denoising", new JsonObject(denoising.corruption().toMap()));
      archive.vector("denoising_window", denoising.window());
    }
    if (network.provenance() != null) {
      json.put("provenance", provenance(network.provenance()));
    }
    return json;
  }

  private static void put(ErrorDistribution errors, JsonObject json) {
    if (errors.isKnown()) {
      json.put("held_out_errors", new JsonArray(errors.quantiles()));
    }
  }

  /** A training history as a manifest holds it. */
  public static JsonArray history(List<EncoderInfo.Epoch> epochs) {
    JsonArray history = new JsonArray();
    for (EncoderInfo.Epoch epoch : epochs) {
      history.add(
          JsonObject.builder()
              .value("training_error", epoch.trainingError())
              .value("validation_error", epoch.validationError())
              .done());
    }
    return history;
  }

  private static JsonObject provenance(Provenance provenance) {
    return JsonObject.builder()
        .value("data_sha256", provenance.dataHash())
        .value("rows", provenance.rows())
        .value("seed", provenance.seed())
        .value("version", provenance.version())
        .value("settings", new JsonObject(provenance.settings()))
        .done();
  }
}
