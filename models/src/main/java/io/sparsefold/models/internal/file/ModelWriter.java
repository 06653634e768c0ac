package io.sparsefold.models.internal.file;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.AbsentRows;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ModelParts;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.StepKind;
import io.sparsefold.models.internal.scores.Scoring;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Writes a model in the current format, which docs/model-format.md describes. */
public final class ModelWriter {
  /** The version that is written, and the newest that can be read. */
  public static final int FORMAT = 3;

  private ModelWriter() {}

  /**
   * Replaces a model file and the rows beside it, both or neither.
   *
   * @param keepRows whether training rows go into the model file itself
   */
  public static void write(Model model, Path file, boolean keepRows) {
    RowsFile rows = RowsFile.of(model);
    boolean beside = !keepRows && !rows.isEmpty();
    AtomicFile.together(
        () -> {
          AtomicFile.write(file, out -> write(model, out, keepRows));
          if (beside) {
            AtomicFile.write(RowsFile.beside(file), rows::writeTo);
          }
        });
  }

  /** Writes the bytes of a model file, and closes the stream. */
  public static void write(Model model, OutputStream out, boolean keepRows) throws IOException {
    try (ArchiveWriter archive = new ArchiveWriter(out)) {
      archive.matrix("dictionary", model.dictionaryMatrix());
      JsonArray steps = new JsonArray();
      for (Step step : model.preprocessing().steps()) {
        steps.add(step(step, "preprocessing_" + steps.size(), archive));
      }
      ModelParts parts = model.parts();
      JsonObject manifest = new JsonObject();
      manifest.put("format", FORMAT);
      manifest.put("method", Require.word(model.method()));
      manifest.put("settings", new JsonObject(model.settings()));
      manifest.put("input_width", model.inputWidth());
      manifest.put("columns", new JsonArray(model.columns()));
      manifest.put("preprocessing", steps);
      if (model.patch() > 0) {
        manifest.put("patch", model.patch());
      }
      put(parts.errors, manifest);
      if (parts.usage.length > 0) {
        manifest.put("usage", true);
        archive.vector("usage", parts.usage);
      }
      if (!model.atomNames().isEmpty()) {
        manifest.put("atom_names", new JsonArray(model.atomNames()));
      }
      model.copiedAtoms().ifPresent(count -> manifest.put("copied_atoms", count));
      if (parts.scoring != null) {
        manifest.put("scoring", scoring(parts.scoring, archive));
      }
      rows(model, keepRows, manifest, archive);
      if (parts.network != null) {
        manifest.put("encoder", encoder(parts.network, archive));
      }
      if (parts.predictor != null) {
        manifest.put("predictor", PredictorFormat.write(parts.predictor, archive));
      }
      manifest.put("provenance", provenance(model.provenance()));
      archive.manifest(manifest);
    }
  }

  /** Adds the training rows, or else the hash by which they are known. */
  private static void rows(
      Model model, boolean keepRows, JsonObject manifest, ArchiveWriter archive)
      throws IOException {
    RowsFile rows = RowsFile.of(model);
    AbsentRows absent = model.parts().absentRows;
    manifest.put("reference", keepRows && rows.reference() != null);
    if (absent != null && rows.isEmpty()) {
      manifest.put("rows_sha256", absent.hash());
    } else if (keepRows) {
      rows.addTo(archive);
    } else if (!rows.isEmpty()) {
      manifest.put("rows_sha256", rows.hash());
    }
  }

  private static JsonObject scoring(Scoring scoring, ArchiveWriter archive) throws IOException {
    archive.matrix("scoring_centroids", scoring.centroids());
    archive.vector("scoring_weights", scoring.weights());
    return JsonObject.builder()
        .value("lambda", scoring.lambda())
        .value("held_out_scores", new JsonArray(scoring.heldOut().quantiles()))
        .done();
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
    if (network.guard() != null) {
      json.put("guard", new JsonObject(network.guard().toMap()));
    }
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
