package io.sparsefold.training.internal.search;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.file.ArchiveReader;
import io.sparsefold.models.internal.file.ArchiveWriter;
import io.sparsefold.models.internal.file.Fields;
import io.sparsefold.models.internal.file.ModelReader;
import io.sparsefold.models.internal.file.ModelWriter;
import io.sparsefold.training.Trial;
import io.sparsefold.training.Trial.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A search between two trials.
 *
 * @param trials those that have finished, in their order
 * @param best the encoder of the best trial that may be chosen
 */
public record SearchCheckpoint(List<Trial> trials, @Nullable EncoderParameters best) {

  private static final Comparator<Trial> RANK =
      Comparator.comparing(Trial::status)
          .thenComparingDouble(Trial::error)
          .thenComparingInt(Trial::number);

  /** The trials, from best to worst. */
  public List<Trial> ranked() {
    return trials.stream().sorted(RANK).toList();
  }

  /** The search after one more trial. */
  SearchCheckpoint after(Trial trial, @Nullable EncoderParameters network) {
    boolean wins =
        trial.status() == Status.OK
            && trials.stream().allMatch(other -> RANK.compare(trial, other) < 0);
    List<Trial> longer = new ArrayList<>(trials);
    longer.add(trial);
    return new SearchCheckpoint(longer, wins ? network : best);
  }

  /** The time that the finished trials took. */
  double seconds() {
    return trials.stream().mapToDouble(Trial::seconds).sum();
  }

  void write(JsonObject manifest, ArchiveWriter archive) throws IOException {
    manifest.put("trials", new JsonArray(trials.stream().map(SearchCheckpoint::toJson).toList()));
    if (best != null) {
      manifest.put("encoder", ModelWriter.encoder(best, archive));
    }
  }

  static SearchCheckpoint read(Fields manifest, ArchiveReader archive) throws IOException {
    return new SearchCheckpoint(
        manifest.objects("trials").stream().map(SearchCheckpoint::trial).toList(),
        manifest.has("encoder") ? ModelReader.network(manifest.object("encoder"), archive) : null);
  }

  private static JsonObject toJson(Trial trial) {
    JsonObject json = new JsonObject();
    json.put("number", trial.number());
    json.put("encoder", Require.word(trial.encoder()));
    json.put("graph", Require.word(trial.graph()));
    json.put("layers", trial.layers());
    json.put("learning_rate", trial.learningRate());
    json.put("batch_size", trial.batchSize());
    json.put("augment", trial.augmentation());
    json.put("status", Require.word(trial.status()));
    if (trial.status() != Status.FAILED) {
      json.put("error", trial.error());
      json.put("microseconds", trial.microseconds());
    }
    json.put("seconds", trial.seconds());
    return json;
  }

  private static Trial trial(Fields fields) {
    Status status = fields.word("status", Status.class);
    return new Trial(
        fields.integer("number"),
        fields.word("encoder", EncoderKind.class),
        fields.word("graph", GraphMode.class),
        fields.integer("layers"),
        fields.number("learning_rate"),
        fields.has("batch_size") ? fields.integer("batch_size") : null,
        fields.has("augment") ? fields.number("augment") : null,
        status,
        status == Status.FAILED ? Double.NaN : fields.number("error"),
        status == Status.FAILED ? Double.NaN : fields.number("microseconds"),
        fields.number("seconds"));
  }
}
