package io.sparsefold.workflows;

import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.GraphCandidate;
import io.sparsefold.clustering.internal.cluster.Partition;
import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.graph.Partitions;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.data.internal.write.TableWriter;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The clusters that a {@link Clusterer} found, and how it found them. */
public final class Clustering {
  private static final String COLUMN = "cluster";

  private final Dataset rows;
  private final List<String> ids;
  private final Partition partition;
  private final String on;
  private final List<ClusteringScore> scores;
  private final @Nullable Model model;

  Clustering(
      Dataset rows,
      List<String> ids,
      Partition partition,
      String on,
      List<ClusteringScore> scores,
      @Nullable Model model) {
    this.rows = rows;
    this.ids = ids;
    this.partition = partition;
    this.on = on;
    this.scores = List.copyOf(scores);
    this.model = model;
  }

  /** Fails now if {@link #write} does not know the file's extension. */
  public static void requireFormat(Path file) {
    if (!is(file, "csv|txt|npy|npz|mat|parquet|jsonl")) {
      throw new InputException(
          file
              + ": the extension picks the format, and must be one of .csv, .txt, .npy, .npz, .mat, .parquet, .jsonl");
    }
  }

  /** The cluster of each row. Numbers count from 0, in order of appearance. */
  public int[] assignments() {
    return partition.ids().clone();
  }

  /** The number of rows in each cluster, which is at least 1. */
  public int[] sizes() {
    return Partitions.sizes(partition.ids());
  }

  /** What was clustered: the {@code input}, or the {@code encoder}'s or {@code teacher}'s codes. */
  public String on() {
    return on;
  }

  /** The connected components of the graph, if one was cut. */
  public Optional<Integer> components() {
    return Optional.ofNullable(partition.components());
  }

  /** What automatic clustering chose among, the winner first; none for another algorithm. */
  public List<GraphCandidate> candidates() {
    return partition.candidates();
  }

  /** If the rows have labels, the score of these clusters, and then those of other methods. */
  public List<ClusteringScore> scores() {
    return scores;
  }

  /**
   * The model that coded the rows. With {@link Clusterer.Builder#predictor}, it gives new rows
   * these clusters.
   *
   * @throws InputException if the clustering needed no model, and no predictor was asked for
   */
  public Model model() {
    if (model == null) {
      throw new InputException(
          "these clusters were found without a model: cluster with `predictor`");
    }
    return model;
  }

  /**
   * Writes each row's cluster to a .csv, .txt, .npy, .npz, .mat, .parquet or .jsonl file, with its
   * id.
   *
   * @throws InputException if the rows have ids, which .txt and .npy have no room for
   */
  public void write(Path file, Listener listener) {
    write(file, !ids.isEmpty());
  }

  /** The same, but ids are left out if the format has no room for them. */
  public void writeDroppingIds(Path file) {
    write(file, !ids.isEmpty() && RowWriter.keepsIds(file));
  }

  private void write(Path file, boolean withIds) {
    String idColumn = withIds ? rows.idColumn().orElse("row") : null;
    requireFormat(file);
    OutputFiles.check(rows.files(), file);
    RowWriter.requireRoom(file, idColumn);
    int[] clusters = partition.ids();
    if (is(file, "npy")) {
      AtomicFile.write(file, out -> Npy.write(out, clusters));
    } else if (is(file, "txt")) {
      TableWriter.write(file, List.of(), IntStream.of(clusters).mapToObj(List::of));
    } else {
      float[][] column =
          IntStream.of(clusters).mapToObj(id -> new float[] {id}).toArray(float[][]::new);
      try (RowWriter writer =
          RowWriter.open(file, new Header(COLUMN, List.of(COLUMN), idColumn, Set.of(0)))) {
        writer.write(DenseMatrix.of(column), ids);
        writer.commit();
      }
    }
  }

  private static boolean is(Path file, String extensions) {
    return file.toString().matches("(?is).*\\.(" + extensions + ")");
  }
}
