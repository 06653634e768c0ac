package io.sparsefold.workflows;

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
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file of one cluster number for each row, in the format that its extension names. */
final class ClusterFile {
  private static final String COLUMN = "cluster";
  private static final List<String> FORMATS =
      List.of(".csv", ".txt", ".npy", ".npz", ".mat", ".parquet", ".jsonl");

  private ClusterFile() {}

  static void write(int[] clusters, List<String> ids, @Nullable String idColumn, Path file) {
    RowWriter.requireRoom(file, idColumn);
    switch (extension(file)) {
      case ".npy" -> AtomicFile.write(file, out -> Npy.write(out, clusters));
      case ".txt" -> TableWriter.write(file, List.of(), IntStream.of(clusters).mapToObj(List::of));
      default -> {
        float[][] rows =
            IntStream.of(clusters)
                .mapToObj(cluster -> new float[] {cluster})
                .toArray(float[][]::new);
        try (RowWriter writer =
            RowWriter.open(file, new Header(COLUMN, List.of(COLUMN), idColumn, Set.of(0)))) {
          writer.write(DenseMatrix.of(rows), ids);
          writer.commit();
        }
      }
    }
  }

  /** Refuses an extension that names no format. */
  static String extension(Path file) {
    return FORMATS.stream()
        .filter(file.toString().toLowerCase(Locale.ROOT)::endsWith)
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    file
                        + ": the extension picks the format, and must be one of "
                        + String.join(", ", FORMATS)));
  }
}
