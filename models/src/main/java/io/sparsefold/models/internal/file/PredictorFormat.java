package io.sparsefold.models.internal.file;

import static io.sparsefold.models.internal.prediction.StoredPredictor.requireFit;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.prediction.GradientHistograms;
import io.sparsefold.models.internal.prediction.Projection;
import io.sparsefold.models.internal.prediction.Scorer;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Writes and reads a model's predictor: its part of the manifest, and its arrays. */
final class PredictorFormat {
  private static final DenseMatrix UNREAD = DenseMatrix.of(new float[0][]);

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

      archive.vector("predictor_offsets", projection.offsets());
    }
    if (predictor.scorer() instanceof Scorer.Vote vote) {
      json.put("radius", vote.radius());
      float[] labels = new float[vote.labels().length];
      IntStream.range(0, labels.length).forEach(i -> labels[i] = (float) vote.labels()[i]);

      archive.vector("predictor_labels", labels);
    } else {
      Scorer.Linear linear = (Scorer.Linear) predictor.scorer();
      json.put("disclosing", predictor.disclosing());
      archive.vector("predictor_intercepts", linear.intercepts());
    }
    if (!predictor.disclosing()) {
      new RowsFile(null, predictor.arrays()).addTo(archive);
    }
    return json;
  }

  /** Reads the predictor of a model, and checks that each part fits the one before it. */
  static StoredPredictor read(Fields json, ArchiveReader archive, Model model) throws IOException {
    List<String> labels = json.list("labels", String.class);
    boolean votes = json.has("radius");
    return new StoredPredictor(
            labels,
            json.word("features", Features.class),
            json.has("projection")
                ? projection(json.object("projection"), archive, model.inputWidth())
                : null,
            votes ? vote(json, archive, labels.size()) : linear(archive, labels.size()),
            Require.nonNegative("inverse_temperature", json.number("inverse_temperature")),
            votes || (json.has("disclosing") && json.flag("disclosing")),
            json.text("fingerprint"))
        .withArrays(arrays(archive), model);
  }

  /** Those of a predictor's large arrays that an archive holds. */
  static SortedMap<String, DenseMatrix> arrays(ArchiveReader archive) throws IOException {
    SortedMap<String, DenseMatrix> arrays = new TreeMap<>();
    for (String name : StoredPredictor.ARRAYS) {
      if (archive.has(name + ".npy")) {
        arrays.put(name, archive.dense(name));
      }
    }
    return arrays;
  }

  private static Projection projection(Fields json, ArchiveReader archive, int rawWidth)
      throws IOException {
    int side = json.integer("image_width");
    requireFit(side == 0 || (side > 0 && rawWidth % side == 0));
    GradientHistograms gradients = side == 0 ? null : new GradientHistograms(side, rawWidth / side);
    return new Projection(
        gradients, json.flag("spherical"), UNREAD, archive.vector("predictor_offsets"));
  }

  private static Scorer vote(Fields json, ArchiveReader archive, int classes) throws IOException {
    float[] stored = archive.vector("predictor_labels");
    int[] labels = IntStream.range(0, stored.length).map(i -> (int) stored[i]).toArray();
    requireFit(labels.length > 0 && IntStream.of(labels).allMatch(c -> c >= 0 && c < classes));
    return new Scorer.Vote(UNREAD, labels, Require.nonNegative("radius", json.number("radius")));
  }

  private static Scorer linear(ArchiveReader archive, int classes) throws IOException {
    float[] intercepts = archive.vector("predictor_intercepts");
    requireFit(classes > 0 && intercepts.length == classes);
    return new Scorer.Linear(UNREAD, intercepts);
  }
}
