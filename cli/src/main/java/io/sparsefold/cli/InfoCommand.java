package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.data.DataProfile;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.Model;
import io.sparsefold.models.PredictorInfo;
import io.sparsefold.models.Provenance;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.zip.ZipFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sparsefold info}. */
@Command(name = "info", description = "Describe a model, or what a data file holds.")
final class InfoCommand extends Subcommand {
  private static final int MAX_SHOWN = 40;

  private final Argument<String[]> files =
      parameter("MODEL|DATA", String[].class).help("A .sfm file, or data: " + DATA);
  private final Argument<String[]> ignored =
      list("--ignore COLUMNS", columns -> {})
          .help("Columns that are no features: names, numbers from 1, or ranges.");

  @Mixin InputOptions input;

  @Override
  Result execute(Listener listener) {
    String[] names = files.get();
    if (names.length == 1 && isModel(names[0])) {
      return model(Path.of(names[0]));
    }
    return data(input.reader(listener).ignore(ignored.orElse(new String[0])).profile(names));
  }

  /** Whether a name stands for a model, by its extension or else by its content. */
  private static boolean isModel(String name) {
    if (name.toLowerCase(Locale.ROOT).endsWith(".sfm")) {
      return true;
    } else if (!new File(name).isFile()) {
      return false;
    }
    try (ZipFile zip = new ZipFile(name)) {
      return zip.getEntry("manifest.json") != null && zip.getEntry("dictionary.npy") != null;
    } catch (IOException | IllegalArgumentException e) {
      return false; // No zip, so it is for the data readers to judge.
    }
  }

  private static Result model(Path file) {
    Model model = Model.load(file);
    Result result =
        new Result()
            .json("type", "model")
            .put("model", file)
            .put("bytes", file.toFile().length())
            .put("columns", model.inputWidth())
            .put("patch", model.patch() > 0 ? model.patch() : null);
    return listing(result, "column_names", model.columns())
        .putAll(ModelResults.problem(model))
        .put("training_rows_stored", model.storedRows())
        .put("encoder", ModelResults.encoder(model))
        .put("predictor", model.predictorInfo().map(InfoCommand::predictor))
        .put("provenance", provenance(model.provenance()))
        .put(
            "encoder_provenance",
            model.encoderInfo().flatMap(EncoderInfo::provenance).map(InfoCommand::provenance));
  }

  private static Result provenance(Provenance provenance) {
    return new Result()
        .put("rows", provenance.rows())
        .put("data_sha256", provenance.dataHash())
        .put("seed", provenance.seed())
        .put("version", provenance.version())
        .putIf(!provenance.settings().isEmpty(), "settings", provenance.settings());
  }

  private static Result predictor(PredictorInfo info) {
    Result result = new Result().put("features", info.features()).put("scorer", info.scorer());
    return listing(result, "labels", info.labels()).putIf(info.stale(), "stale", info.stale());
  }

  private Result data(DataProfile profile) {
    DataProfile.Rows rows = profile.rows();

    Result result =
        new Result().json("type", "data").put("data", files.get()).put("format", profile.format());
    if (rows != null) {
      result
          .put("rows", rows.count())
          .put("columns", rows.columns())
          .putIf(
              input.missing.orNull() == Missing.MASK || rows.gaps() > 0,
              "missing_values",
              rows.gaps())
          .putIf(rows.shape().size() > 1, "row_shape", rows.shape())
          .put("sparse", rows.sparse())
          .put("minimum", rows.minimum())
          .put("maximum", rows.maximum())
          .put("mean", rows.mean())
          .put("density", rows.density());
      listing(result, "column_names", rows.names());
    }
    if (!profile.classes().isEmpty()) {
      listing(result, "classes", profile.classes());
    }
    if (profile.format() != null) {
      List<DataProfile.Variable> entries = profile.contents();
      // A table's numeric columns are listed above.
      List<DataProfile.Variable> others =
          entries.stream().filter(e -> !e.type().equals("number")).toList();
      if (!others.isEmpty()) {
        result.put("contents", others.stream().map(InfoCommand::entry).toList());
      }
      result.json("contents", entries);
    }
    return result;
  }

  private static Result entry(DataProfile.Variable entry) {
    String shape = entry.shape().stream().map(String::valueOf).collect(Collectors.joining(" x "));
    return new Result()
        .put("name", entry.name().isEmpty() ? null : entry.name())
        .put("type", entry.type())
        .put("shape", shape.isEmpty() ? null : shape);
  }

  /** Adds names: all of them to the JSON, and the first few to the text. */
  private static Result listing(Result result, String key, List<String> names) {
    String shown = String.join(", ", names.subList(0, Math.min(MAX_SHOWN, names.size())));
    String rest = names.size() > MAX_SHOWN ? " and " + (names.size() - MAX_SHOWN) + " more" : "";
    return result.put(key, names.isEmpty() ? null : shown + rest).json(key, names);
  }
}
