package io.sparsefold.models.internal.file;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.core.internal.preprocessing.StepKind;
import io.sparsefold.core.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Provenance;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.Weights;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a model file of any released format, and checks all of it. */
public final class ModelReader {
  private ModelReader() {}

  /** Reads a file. Every failure is an {@link InputException} that names it. */
  public static StoredModel read(Path file) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new InputException(
          file + (Files.exists(file) ? ": is not a file that can be read" : ": no such file"));
    }
    int format;
    try (ArchiveReader archive = new ArchiveReader(file)) {
      Fields manifest = archive.manifest();
      format = Require.atLeast("format", manifest.integer("format"), 1);
      if (format <= ModelWriter.FORMAT) {
        StoredModel model = model(manifest, archive);
        if (model.hasEncoder()) {
          Weights.check(model);
        }
        return model;
      }
    } catch (InputException e) {
      throw new InputException(file + ": is not a usable model: " + e.getMessage(), e);
    } catch (IOException | IllegalArgumentException e) {
      String cause =
          file.toFile().length() == 0
              ? "it is empty"
              : "it is truncated, damaged or of another kind";
      throw new InputException(file + ": is not a usable model: " + cause, e);
    }
    throw new InputException(
        "%s: has model format %d, but this Sparsefold reads up to format %d: upgrade Sparsefold"
            .formatted(file, format, ModelWriter.FORMAT));
  }

  private static StoredModel model(Fields manifest, ArchiveReader archive) throws IOException {
    Fields provenance = manifest.object("provenance");
    return new StoredModel(
        problem(manifest.word("method", Method.class), manifest.object("settings")),
        manifest.list("columns", String.class),
        preprocessing(manifest, archive),
        archive.dense("dictionary"),
        manifest.flag("reference")
            ? new ReferenceSet(
                archive.matrix("reference_rows"), archive.matrix("reference_codes").toSparse())
            : null,
        manifest.has("encoder") ? network(manifest.object("encoder"), archive) : null,
        new Provenance(
            provenance.text("data_sha256"),
            provenance.integer("rows"),
            provenance.longInteger("seed"),
            provenance.text("version")));
  }

  private static Problem problem(Method method, Fields settings) {
    return new Problem(
        method,
        settings.number("lambda"),
        settings.number("gamma"),
        settings.number("ridge"),
        settings.flag("non_negative"),
        settings.integer("nonzeros"),
        new Problem.Edges(
            settings.integer("neighbors"),
            settings.word("weights", Weighting.class),
            settings.number("bandwidth"),
            settings.flag("exact_neighbors")));
  }

  private static Preprocessing preprocessing(Fields manifest, ArchiveReader archive)
      throws IOException {
    Preprocessing steps =
        Preprocessing.none(
            Require.between("input_width", manifest.integer("input_width"), 1, Limits.WIDTH));
    for (Fields fields : manifest.objects("preprocessing")) {
      String array = "preprocessing_" + steps.steps().size();
      String name = fields.text("step");
      StepKind kind =
          StepKind.named(name)
              .orElseThrow(
                  () -> new InputException("it has an unknown preprocessing step, " + name));
      Parameters parameters =
          switch (kind.shape) {
            case NONE -> Parameters.of();
            case COLUMNS ->
                Parameters.ofColumns(
                    fields.list("columns", Integer.class).stream().mapToInt(i -> i).toArray());
            case VECTOR -> Parameters.of(archive.vector(array));
            case MATRIX -> Parameters.of(archive.dense(array).array());
          };
      Step step = kind.create(parameters);
      if (!step.fits(steps.outputWidth())) {
        throw new InputException("its preprocessing step " + name + " does not fit the rows");
      }
      steps = steps.then(step);
    }
    return steps;
  }

  /** Reads what {@link ModelWriter#encoder} wrote. */
  public static EncoderParameters network(Fields encoder, ArchiveReader archive)
      throws IOException {
    Map<String, DenseMatrix> weights = new HashMap<>();
    for (String name : encoder.list("arrays", String.class)) {
      weights.put(name, archive.dense("encoder_" + name));
    }
    List<EncoderParameters.Epoch> history =
        encoder.objects("history").stream().map(EncoderParameters.Epoch::of).toList();
    return new EncoderParameters(
        encoder.word("kind", EncoderKind.class),
        encoder.integer("layers"),
        encoder.word("graph", GraphMode.class),
        weights,
        history);
  }
}
