package io.sparsefold.models.internal.file;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.core.internal.preprocessing.StepKind;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Provenance;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

/** Writes a model in the current format, which docs/model-format.md describes. */
public final class ModelWriter {
  /** The format version written, and the newest that can be read. */
  public static final int FORMAT = 1;

  private ModelWriter() {}

  /** Writes a file beside its target, and renames it into place. */
  public static void write(StoredModel model, Path file) {
    AtomicFile.write(file, out -> write(model, out));
  }

  /** Writes the bytes of a model file, and closes the stream. */
  public static void write(StoredModel model, OutputStream out) throws IOException {
    try (ArchiveWriter archive = new ArchiveWriter(out)) {
      archive.matrix("dictionary", model.basis());
      JsonArray steps = new JsonArray();
      for (Step step : model.preprocessing().steps()) {
        steps.add(step(step, "preprocessing_" + steps.size(), archive));
      }
      JsonObject manifest = new JsonObject();
      manifest.put("format", FORMAT);
      manifest.put("method", Require.word(model.method()));
      manifest.put("settings", settings(model.problem()));
      manifest.put("input_width", model.inputWidth());
      manifest.put("columns", new JsonArray(model.columns()));
      manifest.put("preprocessing", steps);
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
      manifest.put("provenance", provenance(model.provenance()));
      archive.manifest(manifest);
    }
  }

  private static JsonObject settings(Problem problem) {
    return JsonObject.builder()
        .value("lambda", problem.lambda())
        .value("gamma", problem.gamma())
        .value("ridge", problem.ridge())
        .value("non_negative", problem.nonNegative())
        .value("nonzeros", problem.nonzeros())
        .value("neighbors", problem.edges().neighbors())
        .value("weights", Require.word(problem.edges().weighting()))
        .value("bandwidth", problem.edges().bandwidth())
        .value("exact_neighbors", problem.edges().exact())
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
    JsonArray history = new JsonArray();
    network.history().forEach(epoch -> history.add(epoch.toJson()));
    return JsonObject.builder()
        .value("kind", Require.word(network.kind()))
        .value("layers", network.layers())
        .value("graph", Require.word(network.graph()))
        .array("arrays", network.weights().keySet())
        .value("history", history)
        .done();
  }

  private static JsonObject provenance(Provenance provenance) {
    return JsonObject.builder()
        .value("data_sha256", provenance.dataHash())
        .value("rows", provenance.rows())
        .value("seed", provenance.seed())
        .value("version", provenance.version())
        .done();
  }
}
