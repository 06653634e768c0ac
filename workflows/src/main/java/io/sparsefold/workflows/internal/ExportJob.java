package io.sparsefold.workflows.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.training.Exporter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Writes a model in a form for other programs. */
public record ExportJob(Path modelFile, String format, Path output) {
  private static final Map<String, BiConsumer<StoredModel, Path>> FORMATS = new LinkedHashMap<>();

  static {
    FORMATS.put("slim", (model, file) -> model.slim().save(file));
    FORMATS.put("onnx", (model, file) -> Exporter.of(model).writeOnnx(file));
    FORMATS.put("dl4j", (model, file) -> Exporter.of(model).writeDl4j(file));
  }

  /** The names of the formats. */
  public static List<String> formats() {
    return List.copyOf(FORMATS.keySet());
  }

  /** Does the job, and gives the size of the new file in bytes. */
  public long run() {
    BiConsumer<StoredModel, Path> writer = FORMATS.get(format);
    if (writer == null) {
      throw new InputException(
          "`format` must be one of " + String.join(", ", formats()) + ", but was " + format);
    }
    Outputs.check(List.of(modelFile), output);
    StoredModel model = StoredModel.of(Model.load(modelFile));
    return DataInput.blame(
        modelFile.toString(),
        () -> {
          writer.accept(model, output);
          return output.toFile().length();
        });
  }
}
