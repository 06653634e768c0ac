package io.sparsefold.models.internal.file;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.AbsentRows;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.models.internal.ModelParts;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.StepKind;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.scores.Scoring;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a model file of any released format, and checks all of it. */
public final class ModelReader {
  private ModelReader() {}

  /**
   * Reads a file, with the rows beside it. Every failure is an {@link InputException} that names
   * it.
   */
  public static Model read(Path file) {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new InputException(
          file + (Files.exists(file) ? ": is not a file that can be read" : ": no such file"));
    }
    if (file.toFile().length() == 0) {
      throw new InputException(file + ": is not a usable model: it is empty");
    }
    Path rows = RowsFile.beside(file);
    return RowsFile.attach(
        read(() -> new ArchiveReader(file), file.toString()),
        () -> new ArchiveReader(rows),
        rows.toString());
  }

  /** Reads a resource on the class path. */
  public static Model read(Class<?> owner, String resource) {
    if (owner.getResource(resource) == null) {
      throw new InputException(
          "%s: no such resource for %s; a name without a leading / is looked for in its package"
              .formatted(resource, owner.getName()));
    }
    String rows = resource + RowsFile.SUFFIX;
    return RowsFile.attach(
        read(() -> open(owner, resource), resource), () -> open(owner, rows), rows);
  }

  private static ArchiveReader open(Class<?> owner, String resource) throws IOException {
    try (InputStream in = owner.getResourceAsStream(resource)) {
      if (in == null) {
        throw new FileNotFoundException(resource);
      }
      return new ArchiveReader(in);
    }
  }

  /** Reads a stream, which messages call by the given name. */
  public static Model read(InputStream in, String name) {
    return read(() -> new ArchiveReader(in), name);
  }

  private static Model read(ArchiveReader.Opener opener, String name) {
    int format;
    try (ArchiveReader archive = opener.open()) {
      Fields manifest = archive.manifest();
      format = Require.atLeast("format", manifest.integer("format"), 1);
      if (format <= ModelWriter.FORMAT) {
        Model model = model(manifest, archive);
        if (model.hasEncoder()) {
          Weights.check(model);
        }
        return model;
      }
    } catch (InputException e) {
      throw new InputException(name + ": is not a usable model: " + e.getMessage(), e);
    } catch (IOException | IllegalArgumentException e) {
      throw new InputException(
          name + ": is not a usable model: it is truncated, damaged or of another kind", e);
    }
    throw new InputException(
        "%s: has model format %d, but this Sparsefold reads up to format %d: upgrade Sparsefold"
            .formatted(name, format, ModelWriter.FORMAT));
  }

  private static Model model(Fields manifest, ArchiveReader archive) throws IOException {
    ModelParts parts = new ModelParts();
    parts.network = manifest.has("encoder") ? network(manifest.object("encoder"), archive) : null;
    parts.patch =
        manifest.has("patch") ? Require.atLeast("patch", manifest.integer("patch"), 1) : 0;
    parts.errors = errors(manifest);
    parts.usage = manifest.has("usage") ? archive.vector("usage") : new float[0];
    parts.atomNames =
        manifest.has("atom_names") ? manifest.list("atom_names", String.class) : List.of();
    parts.copiedAtoms = manifest.has("copied_atoms") ? manifest.integer("copied_atoms") : null;
    parts.scoring = manifest.has("scoring") ? scoring(manifest.object("scoring"), archive) : null;
    if (manifest.has("rows_sha256")) {
      parts.absentRows =
          new AbsentRows(manifest.text("rows_sha256"), "a stream has no MODEL.rows beside it");
    }
    Model model =
        new Model(
                problem(manifest.word("method", Method.class), manifest.object("settings")),
                manifest.list("columns", String.class),
                preprocessing(manifest, archive),
                archive.dense("dictionary"),
                provenance(manifest.object("provenance")))
            .withParts(parts);
    if (manifest.has("predictor")) {
      model =
          model.withPredictor(PredictorFormat.read(manifest.object("predictor"), archive, model));
    }
    return parts.absentRows != null ? model : RowsFile.read(manifest, archive).into(model);
  }

  private static Scoring scoring(Fields fields, ArchiveReader archive) throws IOException {
    return new Scoring(
        fields.number("lambda"),
        archive.dense("scoring_centroids"),
        archive.vector("scoring_weights"),
        distribution(fields, "held_out_scores"));
  }

  private static Provenance provenance(Fields fields) {
    return new Provenance(
        fields.text("data_sha256"),
        fields.integer("rows"),
        fields.longInteger("seed"),
        fields.text("version"),
        fields.has("settings") ? fields.object("settings").toMap() : Map.of());
  }

  private static Problem problem(Method method, Fields settings) {
    return new Problem(
        method,
        settings.number("lambda"),
        settings.number("gamma"),
        settings.number("ridge"),
        settings.flag("non_negative"),
        settings.integer("nonzeros"),
        settings.has("tolerance") ? settings.number("tolerance") : 0,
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

    return new EncoderParameters(
        encoder.word("kind", EncoderKind.class),
        encoder.integer("layers"),
        encoder.word("graph", GraphMode.class),
        weights,
        history(encoder),
        encoder.has("provenance") ? provenance(encoder.object("provenance")) : null,
        errors(encoder),
        encoder.has("denoising") ? denoising(encoder.object("denoising"), archive) : null,
        encoder.has("sizes") ? encoder.object("sizes").integers() : Map.of(),
        encoder.has("guard") ? guard(encoder.object("guard")) : null);
  }

  private static Denoising denoising(Fields fields, ArchiveReader archive) throws IOException {
    return new Denoising(
        new Corruption(fields.number("noise"), fields.number("drop")),
        archive.vector("denoising_window"));
  }

  private static ErrorDistribution errors(Fields owner) {
    return distribution(owner, "held_out_errors");
  }

  private static ErrorDistribution distribution(Fields owner, String name) {
    return owner.has(name)
        ? new ErrorDistribution(
            owner.list(name, Number.class).stream().map(Number::doubleValue).toList())
        : ErrorDistribution.UNKNOWN;
  }

  private static GuardSettings guard(Fields fields) {
    return new GuardSettings(
        fields.number("limit"), fields.number("step"), fields.number("radius"));
  }

  /** The training history in a part of a manifest. */
  public static List<EncoderInfo.Epoch> history(Fields fields) {
    return fields.objects("history").stream()
        .map(
            epoch ->
                new EncoderInfo.Epoch(
                    epoch.number("training_error"), epoch.number("validation_error")))
        .toList();
  }
}
