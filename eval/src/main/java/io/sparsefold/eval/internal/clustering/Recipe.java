package io.sparsefold.eval.internal.clustering;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sparsefold's own clustering, which needs no labels and has no settings. No single distance suits
 * all data, so it builds a neighbour graph in each {@link View}, clusters each graph by {@link
 * Agglomeration}, and keeps the clusters that have the lowest {@link Cut}: half in their own graph,
 * and half in all the graphs together.
 */
public final class Recipe {
  private static final double BYTES_PER_ROW = 9000;

  /** How much more k-means may cut, and still be preferred for its smoother borders. */
  private static final double SMOOTH = 1.25;

  /**
   * The clusters, and how they were chosen.
   *
   * @param ids the cluster of each row, numbered from 0 in order of appearance
   * @param trials every graph that was tried, the winner first
   */
  public record Outcome(int[] ids, List<Trial> trials) {
    /** Whether the winning view drew on the codes, and not on the input alone. */
    public boolean usedCodes() {
      return trials.get(0).view.equals(View.CODES);
    }

    /** The clusters, with the components of the winning graph. */
    public Clusterer.Found found() {
      return new Clusterer.Found(ids, trials.get(0).components);
    }
  }

  /**
   * One graph's result.
   *
   * @param ties {@code ranks} or {@code self-codes}
   * @param cut the share of an average cluster's edges that leave it, in this graph
   * @param score the geometric mean of that cut and of the cuts in all graphs; lowest wins
   */
  public record Trial(String view, String ties, int components, double cut, double score) {}

  private record Candidate(View view, String ties, Level level, int components, int[] ids) {
    double cutOf(int[] clusters) {
      return new Cut(level, clusters).value();
    }
  }

  private final int clusters;
  private final long seed;
  private final Run run;

  private Recipe(int clusters, long seed, Run run) {
    this.clusters = clusters;
    this.seed = seed;
    this.run = run;
  }

  /** Clusters rows, for which there is no model. */
  public static Outcome cluster(Matrix rows, int clusters, long seed, Run run) {
    return cluster(rows, rows, null, clusters, seed, run);
  }

  /** Clusters rows, given also as a model prepares and codes them. */
  public static Outcome cluster(
      Matrix raw, Matrix prepared, @Nullable SparseMatrix codes, int clusters, long seed, Run run) {
    Require.between("the number of clusters", clusters, 1, raw.rows());
    Limits.requireHeap(
        BYTES_PER_ROW * raw.rows() + 2500.0 * raw.columns(),
        "clustering " + raw.rows() + " rows of " + raw.columns() + " values",
        "use fewer rows");
    run.progress("clustering", 0, 1);
    return new Recipe(clusters, seed, run).choose(View.all(raw, prepared, seed, run), codes);
  }

  private Outcome choose(List<View> views, @Nullable SparseMatrix codes) {
    List<Candidate> candidates = new ArrayList<>();
    for (int v = 0; v < views.size(); v++) {
      candidates.addAll(candidates(views.get(v)));
      run.progress("clustering", v + 1, views.size());
    }
    List<Candidate> judges = List.copyOf(candidates);
    if (codes != null) {
      candidates.add(guided(candidates.get(Math.min(1, views.size() - 1)), codes));
    }
    List<Trial> trials = candidates.stream().map(one -> trial(one, judges)).toList();
    List<Trial> ranked = trials.stream().sorted(Comparator.comparingDouble(Trial::score)).toList();
    Candidate winner = candidates.get(trials.indexOf(ranked.get(0)));
    if (winner.components > clusters) {
      run.listener()
          .warning(
              ("the graph falls into " + winner.components + " components, more than the ")
                  + (clusters + " clusters, so nearby components share one: try a larger -k"));
    }
    return new Outcome(Partitions.renumbered(smoothed(winner)), ranked);
  }

  private List<Candidate> candidates(View view) {
    DenseMatrix rows = view.coordinates();
    Neighbors nearest = NeighborIndex.of(rows, false, run).searchSelf(Ties.CANDIDATES, run.quiet());
    Candidate[] found = new Candidate[view.selfCoding() ? 2 : 1];
    run.blocks(
        found.length,
        1,
        (which, end) ->
            found[which] =
                which == 0
                    ? candidate(view, "ranks", Ties.byRank(nearest, rows.rows() / clusters))
                    : candidate(view, "self-codes", Ties.byCode(rows, nearest, run)));
    return List.of(found);
  }

  /**
   * Clusters found on codes and input together. Codes were already drawn towards their neighbours',
   * so their own graph would flatter them: the clusters are refined and judged in the input's
   * graph.
   */
  private Candidate guided(Candidate input, SparseMatrix codes) {
    View view = input.view.with(codes, seed, run);
    int[] ids = new Cut(input.level, candidates(view).get(0).ids).refined().ids();
    return new Candidate(view, input.ties, input.level, input.components, ids);
  }

  private Candidate candidate(View view, String ties, Graph graph) {
    int[] components = Partitions.components(graph);
    int count = Partitions.sizes(components).length;
    Level level = Level.of(graph);
    int[] ids =
        count > clusters
            ? KMeans.cluster(centres(view.coordinates(), components), clusters, seed, run)
            : Agglomeration.cluster(level, clusters, run);
    return new Candidate(view, ties, level, count, ids);
  }

  private static Trial trial(Candidate one, List<Candidate> all) {
    double own = one.cutOf(one.ids);
    double logs = all.stream().mapToDouble(other -> Math.log(other.cutOf(one.ids))).sum();
    double score = Math.sqrt(own * Math.exp(logs / all.size()));
    return new Trial(one.view.name(), one.ties, one.components, own, score);
  }

  /** Where clusters are round and overlap, a graph's borders follow noise, and k-means' do not. */
  private int[] smoothed(Candidate winner) {
    int[] round = KMeans.cluster(winner.view.coordinates(), clusters, seed, run);
    return winner.cutOf(round) < SMOOTH * winner.cutOf(winner.ids) ? round : winner.ids;
  }

  /** For each row, the mean of its group. */
  private static Matrix centres(DenseMatrix rows, int[] groups) {
    int[] sizes = Partitions.sizes(groups);
    double[][] sums = new double[sizes.length][rows.columns()];
    IntStream.range(0, groups.length).forEach(i -> Rows.add(rows, i, 1, sums[groups[i]]));
    return Rows.means(sums, sizes).select(groups);
  }
}
