package io.sparsefold.workflows;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.eval.ClusteringScore;
import io.sparsefold.eval.GraphCandidate;
import io.sparsefold.eval.internal.clustering.GraphClustering;
import io.sparsefold.eval.internal.clustering.Partitions;
import io.sparsefold.models.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The clusters that a {@link Clusterer} found, and how it found them. */
public final class Clustering {
  private final Dataset rows;
  private final GraphClustering.Partition partition;
  private final String on;
  private final List<GraphCandidate> candidates;
  private final List<ClusteringScore> scores;
  private final @Nullable Model model;

  Clustering(
      Dataset rows,
      GraphClustering.Partition partition,
      String on,
      List<GraphCandidate> candidates,
      List<ClusteringScore> scores,
      @Nullable Model model) {
    this.model = model;
    this.rows = rows;
    this.partition = partition;
    this.on = on;
    this.candidates = List.copyOf(candidates);
    this.scores = List.copyOf(scores);
  }

  /** Fails now if {@link #write} does not know the file's extension. */
  public static void requireFormat(Path file) {
    ClusterFile.extension(file);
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
  public OptionalInt components() {
    Integer count = partition.components();
    return count == null ? OptionalInt.empty() : OptionalInt.of(count);
  }

  /** What automatic clustering chose among, the winner first; none for another algorithm. */
  public List<GraphCandidate> candidates() {
    return candidates;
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
   * Writes each row's cluster to a .csv, .txt, .npy, .npz or .mat file. Only CSV keeps the rows'
   * ids, and the listener hears if they are left out.
   */
  public void write(Path file, Listener listener) {
    OutputFiles.check(rows.files(), file);
    ClusterFile.write(partition.ids(), rows, file, listener);
  }
}
