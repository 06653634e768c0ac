package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.clustering.ClusteringAlgorithm;
import io.sparsefold.clustering.GraphCandidate;
import io.sparsefold.clustering.internal.cluster.GraphPartitioner.Partitioned;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.KMeans;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.core.internal.graph.Partitions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sparsefold's own clustering, which needs no labels and has no settings. No single distance suits
 * all data, so it partitions neighbour graphs in each {@link Embedding}, and keeps the partition
 * with the lowest {@link NormalizedCut}. One by centres replaces it, unless that cuts much more.
 * Equal rows are one node of a graph, since copies would hide a row's other neighbours.
 */
public final class AutoClustering {
  private static final String CODES = "codes";
  private static final double BYTES_PER_ROW = 9000;

  // Chosen by leaving out one source of data at a time.

  /** The weight of a partition's cut in its own graph, against its mean cut in all graphs. */
  private static final double OWN_GRAPH = 0.75;

  /**
   * A partition by centres is kept if it cuts less than c + NOISE · c², where c is the graph's cut:
   * the more a graph's own partition cuts, the more its borders follow noise.
   */
  private static final double NOISE = 8;

  // Set by looking at all of those sets.

  /** Within this ratio, two cuts count as equal. */
  private static final double EQUAL_CUT_RATIO = 1.25;

  /** Above this cut, too many neighbours are of other clusters for a row to move towards them. */
  private static final double MAX_CUT_TO_SHIFT = 0.2;

  /** Up to this share of nonzeros, whole numbers are taken for counts of rare events. */
  private static final double SPARSE_COUNTS = 0.9;

  private final Matrix rows;
  private final int clusters;
  private final ExecutionContext context;
  private final Duplicates nodes;
  private final Map<String, Embedding> embeddings = new LinkedHashMap<>();
  private final GraphPartitioner partitioner;
  private final long seed;

  /** Embeds rows, given as they were read and as they are prepared. */
  public AutoClustering(
      Matrix raw, Matrix prepared, int clusters, long seed, ExecutionContext context) {
    Require.between("the number of clusters", clusters, 1, raw.rows());
    String work = "clustering " + raw.rows() + " rows of " + raw.columns() + " values";
    Limits.requireHeap(BYTES_PER_ROW * raw.rows() + 2500.0 * raw.columns(), work, "use fewer rows");
    context.progress("clustering", 0, 1);
    this.rows = prepared;
    this.clusters = clusters;
    this.context = context;
    Duplicates duplicates = Duplicates.of(prepared);
    int[] all = IntStream.range(0, prepared.rows()).toArray();
    this.nodes = duplicates.firsts().length < clusters ? new Duplicates(all, all) : duplicates;
    Embedding.all(raw, prepared, seed, context).forEach(one -> embeddings.put(one.name(), one));
    this.partitioner = new GraphPartitioner(clusters, seed, context);
    this.seed = seed;
  }

  /** Clusters the rows, with the help of their codes if there is a model. */
  public Partition cluster(@Nullable SparseMatrix codes) {
    List<Partitioned> graphs = graphs();
    List<Partitioned> partitions = new ArrayList<>(graphs);
    if (codes != null) {
      Partitioned input = graphs.get(Math.min(1, graphs.size() - 1));
      partitions.add(guided(input, embedding(input).beside(codes, seed, context)));
    }
    List<GraphCandidate> scored = partitions.stream().map(one -> score(one, graphs)).toList();
    List<GraphCandidate> ranked =
        scored.stream().sorted(Comparator.comparingDouble(GraphCandidate::score)).toList();
    Partitioned winner = partitions.get(scored.indexOf(ranked.get(0)));
    if (winner.components() > clusters) {
      context.warning(
          "the graph falls into %d components, more than the %d clusters, so nearby components share one: raise `clusters`"
              .formatted(winner.components(), clusters));
    }
    int[] ids = replaced(winner);
    return new Partition(
        Partitions.renumbered(IntStream.of(nodes.groups()).map(node -> ids[node]).toArray()),
        ClusteringAlgorithm.AUTO,
        winner.components(),
        winner.embedding().equals(CODES),
        ranked);
  }

  /** The partitioned graphs of all embeddings. */
  private List<Partitioned> graphs() {
    List<Partitioned> graphs = new ArrayList<>();
    Supplier<Partitioned> selfExpression = null;
    double whitenedCut = Double.POSITIVE_INFINITY;
    double lowestCut = Double.POSITIVE_INFINITY;
    int done = 0;
    for (Embedding embedding : embeddings.values()) {
      String name = embedding.name();
      DenseMatrix points = embedding.coordinates().select(nodes.firsts());
      Neighbors nearest = partitioner.nearest(points);
      boolean whitened = name.equals(Embedding.WHITENED);
      int count = embedding.projection().spherical() && !whitened ? 2 : 1;
      var found = context.map(count, g -> partitioner.partition(name, g > 0, points, nearest));
      graphs.addAll(found);
      lowestCut = Math.min(lowestCut, found.get(0).cut());
      if (whitened) {
        whitenedCut = found.get(0).cut();
        selfExpression = () -> partitioner.bySelfExpression(points, nearest, found.get(0));
      }
      context.progress("clustering", ++done, embeddings.size());
    }
    // It takes eigenvectors, so it is built only where whitening does about as well as the rest.
    if (selfExpression != null && whitenedCut < EQUAL_CUT_RATIO * lowestCut) {
      graphs.add(selfExpression.get());
    }
    return graphs;
  }

  /**
   * Clusters found on codes and input together. Codes were already drawn towards their neighbours',
   * so their own graph would flatter them: the clusters are refined and judged in the input's
   * graph.
   */
  private Partitioned guided(Partitioned input, DenseMatrix withCodes) {
    DenseMatrix points = withCodes.select(nodes.firsts());
    int[] ids = partitioner.partition(CODES, false, points, partitioner.nearest(points)).ids();
    return input.with(CODES, new NormalizedCut(input.graph(), ids).refined().ids());
  }

  private static GraphCandidate score(Partitioned one, List<Partitioned> all) {
    double logs = all.stream().mapToDouble(other -> Math.log(other.cutOf(one.ids()))).sum();
    double score = Math.exp(OWN_GRAPH * Math.log(one.cut()) + (1 - OWN_GRAPH) * logs / all.size());
    return new GraphCandidate(one.embedding(), one.affinity(), one.components(), one.cut(), score);
  }

  /** The winner's partition of the nodes, or one by centres in its place. */
  private int[] replaced(Partitioned winner) {
    Optional<CountMixture> counts =
        embeddings.containsKey(Embedding.EDGES) ? Optional.empty() : CountMixture.of(rows);
    if (counts.isEmpty() && winner.affinity().equals(GraphPartitioner.SELF_EXPRESSION)) {
      return winner.ids(); // Subspaces have no centres.
    }
    int[] round = counts.isPresent() ? byCounts(winner, counts.get()) : byMeans(winner);
    // Short rows of counts form pockets that are cheap to cut off, which modularity does not
    // reward.
    boolean moreModular =
        counts.filter(model -> model.density() <= SPARSE_COUNTS).isPresent()
            && new NormalizedCut(winner.graph(), round).modularity()
                > new NormalizedCut(winner.graph(), winner.ids()).modularity();
    double ratio = cutRatio(winner, round);
    return ratio < maxRatio(winner) || (moreModular && Double.isFinite(ratio))
        ? round
        : winner.ids();
  }

  private int[] byMeans(Partitioned winner) {
    int[] means = ofNodes(kMeans(embedding(winner)));
    double ratio = cutRatio(winner, means);
    boolean irregular = ratio > EQUAL_CUT_RATIO && ratio < maxRatio(winner);
    if (irregular
        && winner.cut() < MAX_CUT_TO_SHIFT
        && embeddings.containsKey(Embedding.DIRECTIONS)) {
      int[] shifted = ofNodes(new MeanShift(clusters, seed, context).cluster(rows));
      return cutRatio(winner, shifted) < Math.min(maxRatio(winner), EQUAL_CUT_RATIO * ratio)
          ? shifted
          : means;
    }
    return means;
  }

  /** The mixture, unless the k-means partition that it starts from fits the graph better. */
  private int[] byCounts(Partitioned winner, CountMixture model) {
    List<int[]> starts = embeddings.values().stream().limit(2).map(this::kMeans).toList();
    var fits = starts.stream().map(start -> model.fit(start, clusters, context)).toList();
    var likeliest = Collections.max(fits, Comparator.comparingDouble(it -> it.logLikelihood()));
    int[] mixture = ofNodes(likeliest.ids());
    List<int[]> rounds = starts.stream().map(this::ofNodes).toList();
    int[] means = Collections.min(rounds, Comparator.comparingDouble(it -> cutRatio(winner, it)));
    return cutRatio(winner, mixture) < EQUAL_CUT_RATIO * cutRatio(winner, means) ? mixture : means;
  }

  private int[] kMeans(Embedding embedding) {
    return KMeans.cluster(embedding.coordinates(), clusters, seed, context);
  }

  private static double maxRatio(Partitioned winner) {
    return 1 + NOISE * winner.cut();
  }

  /** How many times as much as the winner a partition cuts; infinite if a cluster is empty. */
  private double cutRatio(Partitioned winner, int[] ids) {
    boolean whole = IntStream.of(ids).distinct().count() == clusters;
    return whole ? winner.cutOf(ids) / winner.cut() : Double.POSITIVE_INFINITY;
  }

  private int[] ofNodes(int[] ids) {
    return IntStream.of(nodes.firsts()).map(row -> ids[row]).toArray();
  }

  /** The embedding of a graph. That of the codes is the input's, which they were set beside. */
  private Embedding embedding(Partitioned graph) {
    Embedding input = embeddings.getOrDefault(Embedding.DIRECTIONS, embeddings.get(Embedding.ROWS));
    return Objects.requireNonNull(embeddings.getOrDefault(graph.embedding(), input));
  }
}
