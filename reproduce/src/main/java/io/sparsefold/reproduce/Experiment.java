package io.sparsefold.reproduce;

/** One of a paper's tables or figures, measured again. */
@FunctionalInterface
interface Experiment {
  /** Measures, and writes what it finds beside what was published. */
  void run(ExperimentContext context, ExperimentResult result);
}
