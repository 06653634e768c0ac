package io.sparsefold.models.internal.file;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.prediction.GradientHistograms;
import io.sparsefold.models.internal.prediction.Projection;
import io.sparsefold.models.internal.prediction.Scorer;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** Writes and reads a model's predictor: its part of the manifest, and its arrays. */
final class PredictorFormat {
  private PredictorFormat() {}

  static JsonObject write(StoredPredictor predictor, ArchiveWriter archive) throws IOException {
    JsonObject json = new JsonObject();
    json.put("labels", new JsonArray(predictor.labels()));
    json.put("features", Require.word(predictor.features()));
    json.put("fingerprint", predictor.fingerprint());
    json.put("inverse_temperature", predictor.inverseTemperature());
    Projection projection = predictor.projection();
    if (projection != null) {
      GradientHistograms gradients = projection.gradients();
      json.put(
          "projection",
          JsonObject.builder()
              .value("spherical", projection.spherical())
              .value("image_width", gradients == null ? 0 : gradients.width())
              .done());
      archive.matrix("predictor_axes", projection.axes());
      archive.vector("predictor_offsets", projection.offsets());
    }
    if (predictor.scorer() instanceof Scorer.Vote vote) {
      json.put("radius", vote.radius());
      float[] labels = new float[vote.labels().length];
      IntStream.range(0, labels.length).forEach(i -> labels[i] = (float) vote.labels()[i]);

      archive.vector("predictor_labels", labels);
    } else {
      Scorer.Linear linear = (Scorer.Linear) predictor.scorer();
      archive.matrix("predictor_weights", linear.weights());
      archive.vector("predictor_intercepts", linear.intercepts());
    }
    return json;
  }

  /** Reads the predictor of a model, and checks that each part fits the one before it. */
  static StoredPredictor read(Fields json, ArchiveReader archive, Model model) throws IOException {
    List<String> labels = json.list("labels", String.class);
    Features features = json.word("features", Features.class);
    int width = features == Features.CODES ? model.atoms() : model.preprocessing().outputWidth();
    Projection projection = null;
    if (json.has("projection")) {
      projection = projection(json.object("projection"), archive, model.inputWidth(), width);
      width = projection.axes().rows();
    }
    Scorer scorer =
        json.has("radius")
            ? vote(json, archive, labels.size(), width)
            : linear(archive, labels.size());
    StoredPredictor predictor =
        new StoredPredictor(
            labels,
            features,
            projection,
            scorer,
            Require.nonNegative("inverse_temperature", json.number("inverse_temperature")),
            json.text("fingerprint"));
    requireFit(scorer.width() == width || features.ofImages() || predictor.isStale(model));
    return predictor;
  }

  private static Projection projection(Fields json, ArchiveReader archive, int rawWidth, int width)
      throws IOException {
    int side = json.integer("image_width");
    requireFit(side == 0 || (side > 0 && rawWidth % side == 0));
    DenseMatrix axes = archive.dense("predictor_axes");
    float[] offsets = archive.vector("predictor_offsets");
    requireFit(
        offsets.length == axes.rows()
            && axes.columns() == (side == 0 ? width : GradientHistograms.SIZE));
    GradientHistograms gradients = side == 0 ? null : new GradientHistograms(side, rawWidth / side);
    return new Projection(gradients, json.flag("spherical"), axes, offsets);
  }

  /** A vote without its exemplars, which {@link RowsFile} reads. */
  private static Scorer vote(Fields json, ArchiveReader archive, int classes, int width)
      throws IOException {
    float[] stored = archive.vector("predictor_labels");
    int[] labels = IntStream.range(0, stored.length).map(i -> (int) stored[i]).toArray();
    requireFit(labels.length > 0);
    requireFit(IntStream.of(labels).allMatch(label -> label >= 0 && label < classes));
    return new Scorer.Vote(
        null, width, labels, Require.nonNegative("radius", json.number("radius")));
  }

  private static Scorer linear(ArchiveReader archive, int classes) throws IOException {
    DenseMatrix weights = archive.dense("predictor_weights");
    float[] intercepts = archive.vector("predictor_intercepts");
    requireFit(classes > 0 && weights.rows() == classes && intercepts.length == classes);
    return new Scorer.Linear(weights, intercepts);
  }

  private static void requireFit(boolean fits) {
    if (!fits) {
      throw new InputException("the parts of its predictor do not fit each other");
    }
  }
}
