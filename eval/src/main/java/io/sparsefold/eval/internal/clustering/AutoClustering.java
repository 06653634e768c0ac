package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.eval.GraphCandidate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sparsefold's own clustering, which needs no labels and has no settings. No single distance suits
 * all data, so it builds a neighbour graph in each {@link Embedding}, clusters each graph by {@link
 * Agglomeration}, and keeps the clusters that have the lowest {@link NormalizedCut}: half in their
 * own graph, and half in all the graphs together.
 */
public final class AutoClustering {
  private static final String CODES = "codes";
  private static final double BYTES_PER_ROW = 9000;

  /** How much more k-means may cut, and still be preferred for its smoother borders. */
  private static final double SMOOTH = 1.25;

  /**
   * The clusters, and how they were chosen.
   *
   * @param ids the cluster of each row, numbered from 0 in order of appearance
   * @param candidates every graph that was tried, the winner first
   */
  public record Result(int[] ids, List<GraphCandidate> candidates) {
    /** Whether the winning embedding drew on the codes, and not on the input alone. */
    public boolean usedCodes() {
      return candidates.get(0).embedding().equals(CODES);
    }

    /** The clusters, with the components of the winning graph. */
    public GraphClustering.Partition partition() {
      return new GraphClustering.Partition(ids, candidates.get(0).components());
    }
  }

  private record Candidate(
      Embedding embedding, String affinity, CoarseGraph level, int components, int[] ids) {
    double cutOf(int[] clusters) {
      return new NormalizedCut(level, clusters).value();
    }
  }

  private final int clusters;
  private final long seed;
  private final ExecutionContext context;

  private AutoClustering(int clusters, long seed, ExecutionContext context) {
    this.clusters = clusters;
    this.seed = seed;
    this.context = context;
  }

  /** Clusters rows, for which there is no model. */
  public static Result cluster(Matrix rows, int clusters, long seed, ExecutionContext context) {
    return cluster(rows, rows, null, clusters, seed, context);
  }

  /** Clusters rows, given also as a model prepares and codes them. */
  public static Result cluster(
      Matrix raw,
      Matrix prepared,
      @Nullable SparseMatrix codes,
      int clusters,
      long seed,
      ExecutionContext context) {
    Require.between("the number of clusters", clusters, 1, raw.rows());
    Limits.requireHeap(
        BYTES_PER_ROW * raw.rows() + 2500.0 * raw.columns(),
        "clustering " + raw.rows() + " rows of " + raw.columns() + " values",
        "use fewer rows");
    context.progress("clustering", 0, 1);
    return new AutoClustering(clusters, seed, context)
        .choose(Embedding.all(raw, prepared, seed, context), codes);
  }

  private Result choose(List<Embedding> embeddings, @Nullable SparseMatrix codes) {
    List<Candidate> candidates = new ArrayList<>();
    for (int v = 0; v < embeddings.size(); v++) {
      candidates.addAll(candidates(embeddings.get(v)));
      context.progress("clustering", v + 1, embeddings.size());
    }
    List<Candidate> graphs = List.copyOf(candidates);
    if (codes != null) {
      candidates.add(guided(candidates.get(Math.min(1, embeddings.size() - 1)), codes));
    }
    List<GraphCandidate> scored = candidates.stream().map(one -> score(one, graphs)).toList();
    List<GraphCandidate> ranked =
        scored.stream().sorted(Comparator.comparingDouble(GraphCandidate::score)).toList();
    Candidate winner = candidates.get(scored.indexOf(ranked.get(0)));
    if (winner.components > clusters) {
      context
          .listener()
          .warning(
              ("the graph falls into " + winner.components + " components, more than the ")
                  + (clusters + " clusters, so nearby components share one: raise `clusters`"));
    }
    return new Result(Partitions.renumbered(smoothed(winner)), ranked);
  }

  private List<Candidate> candidates(Embedding embedding) {
    DenseMatrix rows = embedding.coordinates();
    Neighbors nearest =
        NeighborIndex.of(rows, false, context)
            .searchSelf(AffinityWeights.CANDIDATES, context.quiet());
    Candidate[] found =
        new Candidate[List.of("directions", "edges").contains(embedding.name()) ? 2 : 1];
    context.blocks(
        found.length,
        1,
        (which, end) ->
            found[which] =
                which == 0
                    ? candidate(
                        embedding, "ranks", AffinityWeights.byRank(nearest, rows.rows() / clusters))
                    : candidate(
                        embedding, "self-codes", AffinityWeights.byCode(rows, nearest, context)));
    return List.of(found);
  }

  /**
   * Clusters found on codes and input together. Codes were already drawn towards their neighbours',
   * so their own graph would flatter them: the clusters are refined and judged in the input's
   * graph.
   */
  private Candidate guided(Candidate input, SparseMatrix codes) {
    Embedding embedding =
        new Embedding(
            CODES, input.embedding.beside(codes, seed, context), input.embedding.projection());
    int[] ids = new NormalizedCut(input.level, candidates(embedding).get(0).ids).refined().ids();
    return new Candidate(embedding, input.affinity, input.level, input.components, ids);
  }

  private Candidate candidate(Embedding embedding, String affinity, Graph graph) {
    int[] components = Partitions.components(graph);
    int count = Partitions.sizes(components).length;
    CoarseGraph level = CoarseGraph.of(graph);
    int[] ids =
        count > clusters
            ? KMeans.cluster(centres(embedding.coordinates(), components), clusters, seed, context)
            : Agglomeration.cluster(level, clusters, context);
    return new Candidate(embedding, affinity, level, count, ids);
  }

  private static GraphCandidate score(Candidate one, List<Candidate> all) {
    double own = one.cutOf(one.ids);
    double logs = all.stream().mapToDouble(other -> Math.log(other.cutOf(one.ids))).sum();
    double score = Math.sqrt(own * Math.exp(logs / all.size()));
    return new GraphCandidate(one.embedding.name(), one.affinity, one.components, own, score);
  }

  /** Where clusters are round and overlap, a graph's borders follow noise, and k-means' do not. */
  private int[] smoothed(Candidate winner) {
    int[] round = KMeans.cluster(winner.embedding.coordinates(), clusters, seed, context);
    return winner.cutOf(round) < SMOOTH * winner.cutOf(winner.ids) ? round : winner.ids;
  }

  /** For each row, the mean of its group. */
  private static Matrix centres(DenseMatrix rows, int[] groups) {
    int[] sizes = Partitions.sizes(groups);
    double[][] sums = new double[sizes.length][rows.columns()];
    IntStream.range(0, groups.length).forEach(i -> RowOps.add(rows, i, 1, sums[groups[i]]));
    return RowOps.means(sums, sizes).select(groups);
  }
}
