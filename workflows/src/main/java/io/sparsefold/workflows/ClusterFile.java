package io.sparsefold.workflows;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.data.internal.write.TableWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;

/** A file of one cluster number for each row, in the format that its extension names. */
final class ClusterFile {
  private static final String COLUMN = "cluster";

  private ClusterFile() {}

  static void write(
      int[] clusters, List<String> ids, String idColumn, Path file, Listener listener) {
    String format = extension(file);
    IntStream rows = IntStream.range(0, clusters.length);
    if (!ids.isEmpty() && format.equals("csv")) {
      TableWriter.write(
          file, List.of(idColumn, COLUMN), rows.mapToObj(i -> List.of(ids.get(i), clusters[i])));
      return;
    } else if (!ids.isEmpty()) {
      listener.notice(
          file + " has no place for the rows' ids or numbers; a .csv output would keep them");
    }
    switch (format) {
      case "npy" -> AtomicFile.write(file, out -> Npy.write(out, clusters));
      case "csv", "txt" ->
          TableWriter.write(
              file,
              format.equals("csv") ? List.of(COLUMN) : List.of(),
              rows.mapToObj(i -> List.of(clusters[i])));
      default ->
          RowWriter.write(
              file,
              new Header(COLUMN, List.of(COLUMN), null, Set.of()),
              DenseMatrix.of(
                  rows.mapToObj(i -> new float[] {clusters[i]}).toArray(float[][]::new)));
    }
  }

  /** Refuses an extension that names no format. */
  static String extension(Path file) {
    String extension = file.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s)^(.*\\.|.*)", "");
    if (!List.of("csv", "txt", "npy", "npz", "mat").contains(extension)) {
      throw new InputException(
          file
              + ": the extension picks the format, and must be one of .csv, .txt, .npy, .npz, .mat");
    }
    return extension;
  }
}
