package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A partition of a graph and its normalised cut (Shi and Malik 2000): the mean, over clusters, of
 * the share of their weight that leaves them. A small constant is added to the weight that leaves
 * each, so that a handful of outliers does not make a cheap cluster.
 */
final class NormalizedCut {
  /** That constant, as a share of an average cluster's volume. */
  private static final double REGULARIZATION = 0.002;

  private static final int MAX_SWEEPS = 12;

  private final CoarseGraph level;
  private final int[] ids;
  private final int[] sizes;
  private final double[] volumes;
  private final double[] leaving;

  NormalizedCut(CoarseGraph level, int[] clusters) {
    this.level = level;
    ids = clusters.clone();
    sizes = Partitions.sizes(ids);
    volumes = new double[sizes.length];
    leaving = new double[sizes.length];
    Arrays.fill(leaving, REGULARIZATION * Arrays.stream(level.volumes()).sum() / sizes.length);
    Graph graph = level.graph();
    for (int i = 0; i < ids.length; i++) {
      volumes[ids[i]] += level.volumes()[i];
      for (int e = 0; e < graph.neighbors()[i].length; e++) {
        leaving[ids[i]] += ids[graph.neighbors()[i][e]] != ids[i] ? graph.weights()[i][e] : 0;
      }
    }
  }

  int[] ids() {
    return ids;
  }

  double value() {
    return IntStream.range(0, sizes.length).mapToDouble(this::share).sum() / sizes.length;
  }

  /** The share of the weight that lies inside clusters, less that share in a random graph. */
  double modularity() {
    double total = Arrays.stream(volumes).sum();
    double chance = Arrays.stream(volumes).map(volume -> volume * volume).sum() / (total * total);
    return 1 + REGULARIZATION - Arrays.stream(leaving).sum() / total - chance;
  }

  /** Moves nodes to adjacent clusters while that lowers the cut. No cluster is emptied. */
  NormalizedCut refined() {
    ClusterWeights weights = new ClusterWeights(sizes.length);
    boolean moved = true;
    for (int sweep = 0; sweep < MAX_SWEEPS && moved; sweep++) {
      moved = false;
      for (int i = 0; i < ids.length; i++) {
        weights.clear();
        double degree = weights.add(level.graph(), i, ids);
        moved |= sizes[ids[i]] > 1 && weights.weight(ids[i]) < degree && move(i, degree, weights);
      }
    }
    return this;
  }

  private boolean move(int node, double degree, ClusterWeights weights) {
    int from = ids[node];
    double volume = level.volumes()[node];
    double left = leaving[from] - degree + 2 * weights.weight(from);
    double least = share(from) - left / (volumes[from] - volume) - 1e-12;
    int best = from;
    for (int to : weights.groups().toArray()) {
      double joined = leaving[to] + degree - 2 * weights.weight(to);
      double rise = joined / (volumes[to] + volume) - share(to);
      if (to != from && rise < least) {
        least = rise;
        best = to;
      }
    }
    if (best != from) {
      leaving[from] = left;
      leaving[best] += degree - 2 * weights.weight(best);
      volumes[from] -= volume;
      volumes[best] += volume;
      sizes[from]--;
      sizes[best]++;
      ids[node] = best;
    }
    return best != from;
  }

  private double share(int cluster) {
    return leaving[cluster] / volumes[cluster];
  }
}
