package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.data.internal.write.TableWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file of one cluster number for each row, in the format that its extension names. */
record ClusterFile(Path target) {
  private static final String COLUMN = "cluster";

  ClusterFile {
    if (!List.of("csv", "txt", "npy", "npz", "mat").contains(extension(target))) {
      throw new InputException(
          target
              + ": the extension picks the format, and must be one of .csv, .txt, .npy, .npz, .mat");
    }
  }

  /** Whether the format has a place for the rows' own ids. */
  boolean keepsIds() {
    return extension(target).equals("csv");
  }

  void write(int[] clusters, @Nullable String idName, List<String> ids) {
    IntStream rows = IntStream.range(0, clusters.length);
    if (keepsIds() && idName != null) {
      TableWriter.write(
          target, List.of(idName, COLUMN), rows.mapToObj(i -> List.of(ids.get(i), clusters[i])));
      return;
    }
    switch (extension(target)) {
      case "npy" -> AtomicFile.write(target, out -> Npy.write(out, clusters));
      case "csv", "txt" ->
          TableWriter.write(
              target,
              keepsIds() ? List.of(COLUMN) : List.of(),
              rows.mapToObj(i -> List.of(clusters[i])));
      default ->
          RowWriter.write(
              target,
              new Header(COLUMN, List.of(COLUMN), null),
              DenseMatrix.of(
                  rows.mapToObj(i -> new float[] {clusters[i]}).toArray(float[][]::new)));
    }
  }

  private static String extension(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s)^(.*\\.|.*)", "");
  }
}
