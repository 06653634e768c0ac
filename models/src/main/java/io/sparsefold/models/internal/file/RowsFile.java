package io.sparsefold.models.internal.file;

import com.grack.nanojson.JsonObject;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.AbsentRows;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.prediction.StoredPredictor;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * The arrays of a model that hold training rows: a graph method's reference set, and those of a
 * disclosing predictor. They lie in {@code MODEL.rows}, so that the model's own file can be handed
 * over.
 */
public record RowsFile(@Nullable ReferenceSet reference, SortedMap<String, DenseMatrix> predictor) {
  /** No rows. */
  public static final RowsFile NONE = new RowsFile(null, Collections.emptySortedMap());

  /** What follows a model file's name in that of its rows. */
  public static final String SUFFIX = ".rows";

  /** Those that a model has in memory. */
  public static RowsFile of(Model model) {
    StoredPredictor predictor = model.parts().predictor;
    return new RowsFile(
        model.reference(),
        predictor != null && predictor.disclosing() ? predictor.arrays() : NONE.predictor);
  }

  /** Where the rows of a model file lie. */
  public static Path beside(Path model) {
    return model.resolveSibling(model.getFileName() + SUFFIX);
  }

  /** Whether there are none. */
  public boolean isEmpty() {
    return equals(NONE);
  }

  /** Writes the bytes of a rows file, and closes the stream. */
  public void writeTo(OutputStream out) throws IOException {
    try (ArchiveWriter archive = new ArchiveWriter(out)) {
      addTo(archive);
      archive.manifest(new JsonObject(Map.of("reference", reference != null)));
    }
  }

  /**
   * Gives a model the rows that its file names, if an archive holds them. If not, the model
   * remembers why, for whatever comes to need them.
   *
   * @param source opens the rows file
   * @param name what messages call it
   */
  public static Model attach(Model model, ArchiveReader.Opener source, String name) {
    AbsentRows wanted = model.parts().absentRows;
    if (wanted == null) {
      return model;
    }
    String cause;
    try (ArchiveReader archive = source.open()) {
      RowsFile rows = read(archive.manifest(), archive);
      if (rows.hash().equals(wanted.hash())) {
        return rows.into(model);
      }
      cause = "belongs to another model";
    } catch (NoSuchFileException | FileNotFoundException e) {
      cause = "is missing";
    } catch (IOException | IllegalArgumentException e) {
      cause = "is damaged, or cannot be read";
    }
    AbsentRows absent = new AbsentRows(wanted.hash(), name + " " + cause);
    return model.with(parts -> parts.absentRows = absent);
  }

  /** Those in an archive, which may be a model's own. */
  static RowsFile read(Fields manifest, ArchiveReader archive) throws IOException {
    return new RowsFile(
        manifest.flag("reference")
            ? new ReferenceSet(
                archive.matrix("reference_rows"), archive.matrix("reference_codes").toSparse())
            : null,
        PredictorFormat.arrays(archive));
  }

  void addTo(ArchiveWriter archive) throws IOException {
    if (reference != null) {
      archive.matrix("reference_rows", reference.rows());
      archive.matrix("reference_codes", reference.codes());
    }
    for (var array : predictor.entrySet()) {
      archive.matrix(array.getKey(), array.getValue());
    }
  }

  /** The model with these in place of its own. */
  public Model into(Model model) {
    StoredPredictor own = model.parts().predictor;
    return model
        .withReference(reference)
        .withPredictor(own != null && own.disclosing() ? own.withArrays(predictor, model) : own)
        .with(parts -> parts.absentRows = null);
  }

  /** The SHA-256 by which a model knows its rows. */
  String hash() {
    List<Matrix> arrays = new ArrayList<>();
    if (reference != null) {
      arrays.addAll(List.of(reference.rows(), reference.codes()));
    }
    arrays.addAll(predictor.values());
    return Provenances.hash(arrays);
  }
}
