package io.sparsefold.training.internal.search;

import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.training.Search;
import io.sparsefold.training.internal.TrainerConfig;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.deeplearning4j.arbiter.optimize.api.Candidate;
import org.deeplearning4j.arbiter.optimize.api.CandidateGenerator;
import org.deeplearning4j.arbiter.optimize.api.OptimizationResult;
import org.deeplearning4j.arbiter.optimize.generator.GeneticSearchCandidateGenerator;
import org.deeplearning4j.arbiter.optimize.generator.GridSearchCandidateGenerator;
import org.deeplearning4j.arbiter.optimize.generator.RandomSearchGenerator;
import org.deeplearning4j.arbiter.optimize.generator.genetic.crossover.UniformCrossover;
import org.deeplearning4j.arbiter.optimize.generator.genetic.crossover.parentselection.RandomTwoParentSelection;
import org.deeplearning4j.arbiter.optimize.generator.genetic.mutation.RandomMutationOperator;
import org.deeplearning4j.arbiter.optimize.generator.genetic.population.PopulationModel;
import org.deeplearning4j.arbiter.optimize.generator.genetic.selection.GeneticSelectionOperator;
import org.deeplearning4j.arbiter.scoring.impl.TestSetLossScoreFunction;
import org.jspecify.annotations.Nullable;

/**
 * Distinct settings to try, from Arbiter's generators. They depend only on the seed and on the
 * scores reported, so a resumed search can replay them. Arbiter's runner is not used: it cannot
 * resume, and it hangs at the end of a grid.
 */
final class CandidateSource {
  private static final int LARGEST_GRID = 100_000;

  /** So many repeats in a row mean that a generator has nothing new. */
  private static final int MAX_REPEATS = 10_000;

  /** Small, as trials are costly: crossover starts after five. */
  private static final int POPULATION = 8;

  private static final double MUTATION_RATE = 0.25;

  private final SearchConfig config;
  private final ArbiterSpace space;
  private final Set<TrainerConfig> tried = new HashSet<>();
  private final Deque<TrainerConfig> listed = new ArrayDeque<>();

  /**
   * Asked once the list is empty. Random draws find what a converged population no longer produces.
   */
  private final Deque<CandidateGenerator> generators = new ArrayDeque<>();

  private @Nullable Candidate<?> last;

  CandidateSource(SearchConfig config) {
    this.config = config;
    this.space = new ArbiterSpace(config.space());
    if (config.baseFirst()) {
      listed.add(config.settings(Map.of()));
    }
    RandomGenerator random = new Well19937c(config.base().seed());
    if (config.search() == Search.GRID) {
      listed.addAll(grid());
      return;
    }
    if (config.search() == Search.GENETIC) {
      generators.add(genetic(random));
    }
    generators.add(new RandomSearchGenerator(space));
    generators.getLast().setRngSeed(random.nextLong());
  }

  /** The most that there are, if that is known. */
  int most() {
    return generators.isEmpty() ? tried.size() + listed.size() : Integer.MAX_VALUE;
  }

  /** The next settings, or none if the space is used up. */
  @Nullable TrainerConfig next() {
    last = null;
    if (!listed.isEmpty()) {
      tried.add(listed.getFirst());
      return listed.removeFirst();
    }
    for (; !generators.isEmpty(); generators.removeFirst()) {
      for (int repeat = 0; repeat < MAX_REPEATS; repeat++) {
        Candidate<?> candidate = generators.getFirst().getCandidate();
        if (!generators.getFirst().hasMoreCandidates()) {
          break;
        }
        TrainerConfig settings = settings(candidate);
        if (tried.add(settings)) {
          last = candidate;
          return settings;
        }
      }
    }
    return null;
  }

  /** Takes the score of the last settings. Lower is better. */
  void report(double score) {
    if (last != null) {
      generators
          .getFirst()
          .reportResults(new OptimizationResult(last, score, tried.size(), null, null, null));
    }
  }

  /** Shuffled, so that a grid that is cut short is still spread over the space. */
  private List<TrainerConfig> grid() {
    long size = 1;
    for (ParameterRange range : config.space().ranges().values()) {
      size *= range.gridSize();
      Require.that(size <= LARGEST_GRID, "a grid", "at most 100,000 trials", size + " or more");
    }
    CandidateGenerator grid =
        new GridSearchCandidateGenerator(
            space,
            ParameterRange.Range.GRID_SIZE,
            GridSearchCandidateGenerator.Mode.Sequential,
            null);
    Set<TrainerConfig> distinct = new LinkedHashSet<>();
    while (grid.hasMoreCandidates()) {
      distinct.add(settings(grid.getCandidate()));
    }
    List<TrainerConfig> all = List.copyOf(distinct);
    List<TrainerConfig> shuffled = new ArrayList<>();
    for (int index : Shuffle.order(all.size(), new SplittableRandom(config.base().seed()))) {
      shuffled.add(all.get(index));
    }
    return shuffled;
  }

  /** Every child is crossed, since Arbiter would otherwise mutate the parent itself. */
  private CandidateGenerator genetic(RandomGenerator random) {
    return new GeneticSearchCandidateGenerator.Builder(space, new TestSetLossScoreFunction())
        .populationModel(new PopulationModel.Builder().populationSize(POPULATION).build())
        .selectionOperator(
            new GeneticSelectionOperator.Builder()
                .randomGenerator(random)
                .crossoverOperator(
                    new UniformCrossover.Builder()
                        .crossoverRate(1)
                        .parentSelection(new RandomTwoParentSelection(random))
                        .randomGenerator(random)
                        .build())
                .mutationOperator(
                    new RandomMutationOperator.Builder()
                        .mutationRate(MUTATION_RATE)
                        .randomGenerator(random)
                        .build())
                .build())
        .build();
  }

  private TrainerConfig settings(Candidate<?> candidate) {
    return config.settings(space.getValue(candidate.getFlatParameters()));
  }
}
