package io.sparsefold.workflows;

import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.GraphCandidate;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The clusters that a {@link Clusterer} found, and how it found them.
 *
 * @param assignments the cluster of each row, numbered from 0 in order of appearance
 * @param ids those of the rows, or none
 * @param on what was clustered: {@code input}, or the {@code encoder}'s or {@code teacher}'s codes
 * @param components the connected components of the graph, if one was cut
 * @param candidates what automatic clustering chose among, the winner first
 * @param scores if the rows have labels, that of these clusters, and then those of other methods
 * @param coder the {@link #model}, if there is one
 */
public record Clustering(
    int[] assignments,
    String idColumn,
    List<String> ids,
    String on,
    @Nullable Integer components,
    List<GraphCandidate> candidates,
    List<ClusteringScore> scores,
    @Nullable Model coder) {
  /** Fails now if {@link #write} does not know the file's extension. */
  public static void requireFormat(Path file) {
    if (!is(file, "csv|txt|npy|npz|mat|parquet|jsonl")) {
      throw new InputException(
          file
              + ": the extension picks the format, and must be one of .csv, .txt, .npy, .npz, .mat, .parquet, .jsonl");
    }
  }

  /** The number of rows in each cluster, which is at least 1. */
  public int[] sizes() {
    return Partitions.sizes(assignments);
  }

  /** The model that coded the rows. {@link Clusterer.Builder#predictor} makes sure of one. */
  public Model model() {
    if (coder == null) {
      throw new InputException("these clusters needed no model: cluster with `predictor`");
    }
    return coder;
  }

  /**
   * Writes each row's cluster, with its id, in the format that the file's extension names.
   *
   * @param dropIds whether ids may be left out of .txt and .npy, which are otherwise refused
   */
  public void write(Path file, boolean dropIds) {
    String named = ids.isEmpty() || (dropIds && !RowWriter.keepsIds(file)) ? null : idColumn;
    requireFormat(file);
    RowWriter.requireRoom(file, named);
    if (is(file, "npy")) {
      AtomicFile.write(file, out -> Npy.write(out, assignments));
    } else if (is(file, "txt")) {
      TableWriter.write(file, List.of(), IntStream.of(assignments).mapToObj(List::of));
    } else {

      Header header = new Header("cluster", List.of("cluster"), named, Set.of(0));
      try (RowWriter writer = RowWriter.open(file, header)) {
        writer.write(DenseMatrix.of(assignments.length, 1, i -> new float[] {assignments[i]}), ids);
        writer.commit();
      }
    }
  }

  private static boolean is(Path file, String extensions) {
    return file.toString().matches("(?is).*\\.(" + extensions + ")");
  }
}
