package io.sparsefold.training.internal.search;

import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.training.Search;
import io.sparsefold.training.internal.TrainerConfig;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.deeplearning4j.arbiter.optimize.generator.genetic.Chromosome;
import org.deeplearning4j.arbiter.optimize.generator.genetic.ChromosomeFactory;
import org.deeplearning4j.arbiter.optimize.generator.genetic.crossover.UniformCrossover;
import org.deeplearning4j.arbiter.optimize.generator.genetic.crossover.parentselection.RandomTwoParentSelection;
import org.deeplearning4j.arbiter.optimize.generator.genetic.exceptions.GeneticGenerationException;
import org.deeplearning4j.arbiter.optimize.generator.genetic.mutation.RandomMutationOperator;
import org.deeplearning4j.arbiter.optimize.generator.genetic.population.PopulationModel;
import org.deeplearning4j.arbiter.optimize.generator.genetic.selection.GeneticSelectionOperator;
import org.jspecify.annotations.Nullable;

/**
 * Distinct settings to try. They depend only on the seed and on the scores reported, so a resumed
 * search can replay them. Of Arbiter only the genetic operators are used: its runner cannot resume,
 * and its grid misnumbers settings that have one value.
 */
final class CandidateSource {
  private static final int LARGEST_GRID = 100_000;

  /** So many repeats in a row mean that a way of drawing has nothing new. */
  private static final int MAX_REPEATS = 10_000;

  /** Small, as trials are costly: crossover starts after five. */
  private static final int POPULATION = 8;

  private static final double MUTATION_RATE = 0.25;

  private final SearchConfig config;
  private final RandomGenerator random;
  private final Set<TrainerConfig> tried = new HashSet<>();
  private final Deque<TrainerConfig> listed = new ArrayDeque<>();
  private final PopulationModel population =
      new PopulationModel.Builder().populationSize(POPULATION).build();

  /**
   * Draw a gene for each setting, once the list is empty. Chance finds what a converged population
   * no longer produces.
   */
  private final Deque<Supplier<double[]>> draws = new ArrayDeque<>();

  private double @Nullable [] last;

  CandidateSource(SearchConfig config) {
    this.config = config;
    this.random = new Well19937c(config.base().seed);
    if (config.baseFirst()) {
      listed.add(config.settings(Map.of()));
    }
    if (config.search() == Search.GRID) {
      listed.addAll(grid());
      return;
    }
    population.initializeInstance(/* lowerScoreIsBetter= */ true);
    int genes = config.space().ranges().size();
    if (config.search() == Search.GENETIC) {
      draws.add(breeder(genes)::buildNextGenes);
    }
    draws.add(() -> DoubleStream.generate(random::nextDouble).limit(genes).toArray());
  }

  /** The most that there are, if that is known. */
  int most() {
    return draws.isEmpty() ? tried.size() + listed.size() : Integer.MAX_VALUE;
  }

  /** The next settings, or none if the space is used up. */
  @Nullable TrainerConfig next() {
    last = null;
    if (!listed.isEmpty()) {
      tried.add(listed.getFirst());
      return listed.removeFirst();
    }
    for (; !draws.isEmpty(); draws.removeFirst()) {
      try {
        for (int repeat = 0; repeat < MAX_REPEATS; repeat++) {
          double[] genes = draws.getFirst().get();
          TrainerConfig settings = config.settings(config.space().at(genes));
          if (tried.add(settings)) {
            last = genes;
            return settings;
          }
        }
      } catch (GeneticGenerationException converged) {
        // The next way of drawing takes over.
      }
    }
    return null;
  }

  /** Takes the score of the last settings. Lower is better. */
  void report(double score) {
    if (last != null) {
      population.add(new Chromosome(last, score));
    }
  }

  /** Shuffled, so that a grid that is cut short is still spread over the space. */
  private List<TrainerConfig> grid() {
    List<Map<Hyperparameter, Object>> points = List.of(Map.of());
    for (var axis : config.space().ranges().entrySet()) {
      List<?> values = axis.getValue().grid();
      long size = (long) points.size() * values.size();
      Require.that(size <= LARGEST_GRID, "a grid", "at most 100,000 trials", size + " or more");
      List<Map<Hyperparameter, Object>> wider = new ArrayList<>();
      for (Map<Hyperparameter, Object> point : points) {
        for (Object value : values) {
          wider.add(new HashMap<>(point));
          wider.get(wider.size() - 1).put(axis.getKey(), value);
        }
      }
      points = wider;
    }
    List<TrainerConfig> all = points.stream().map(config::settings).distinct().toList();
    return IntStream.of(Shuffle.order(all.size(), new SplittableRandom(config.base().seed)))
        .mapToObj(all::get)
        .toList();
  }

  /** Every child is crossed, since Arbiter would otherwise mutate the parent itself. */
  private GeneticSelectionOperator breeder(int genes) {
    var crossover =
        new UniformCrossover.Builder()
            .crossoverRate(1)
            .parentSelection(new RandomTwoParentSelection(random))
            .randomGenerator(random);
    var mutation =
        new RandomMutationOperator.Builder().mutationRate(MUTATION_RATE).randomGenerator(random);
    GeneticSelectionOperator breeder =
        new GeneticSelectionOperator.Builder()
            .randomGenerator(random)
            .crossoverOperator(crossover.build())
            .mutationOperator(mutation.build())
            .build();
    ChromosomeFactory factory = new ChromosomeFactory();
    factory.initializeInstance(genes);

    breeder.initializeInstance(population, factory);
    return breeder;
  }
}
