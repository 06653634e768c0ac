package io.sparsefold.workflows;

import io.sparsefold.clustering.ClusteringScore;
import io.sparsefold.clustering.GraphCandidate;
import io.sparsefold.clustering.internal.cluster.ClusterJob;
import io.sparsefold.clustering.internal.cluster.Partitions;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;

/** The clusters that a {@link Clusterer} found, and how it found them. */
public final class Clustering {
  private final ClusterJob.Result result;

  Clustering(ClusterJob.Result result) {
    this.result = result;
  }

  /** Fails now if {@link #write} does not know the file's extension. */
  public static void requireFormat(Path file) {
    ClusterFile.extension(file);
  }

  /** The cluster of each row. Numbers count from 0, in order of appearance. */
  public int[] assignments() {
    return result.partition().ids().clone();
  }

  /** The number of rows in each cluster, which is at least 1. */
  public int[] sizes() {
    return Partitions.sizes(result.partition().ids());
  }

  /** What was clustered: the {@code input}, or the {@code encoder}'s or {@code teacher}'s codes. */
  public String on() {
    return result.on();
  }

  /** The connected components of the graph, if one was cut. */
  public OptionalInt components() {
    Integer count = result.partition().components();
    return count == null ? OptionalInt.empty() : OptionalInt.of(count);
  }

  /** What automatic clustering chose among, the winner first; none for another algorithm. */
  public List<GraphCandidate> candidates() {
    return List.copyOf(result.candidates());
  }

  /** If the rows have labels, the score of these clusters, and then those of other methods. */
  public List<ClusteringScore> scores() {
    return List.copyOf(result.scores());
  }

  /**
   * The model that coded the rows. With {@link Clusterer.Builder#predictor}, it gives new rows
   * these clusters.
   *
   * @throws InputException if the clustering needed no model, and no predictor was asked for
   */
  public Model model() {
    Model model = result.model();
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
    write(file, !result.ids().isEmpty());
  }

  /** The same, but ids are left out if the format has no room for them. */
  public void writeDroppingIds(Path file) {
    write(file, !result.ids().isEmpty() && RowWriter.keepsIds(file));
  }

  private void write(Path file, boolean withIds) {
    OutputFiles.check(result.rows().files(), file);
    ClusterFile.write(
        result.partition().ids(),
        result.ids(),
        withIds ? result.rows().idColumn().orElse("row") : null,
        file);
  }
}
