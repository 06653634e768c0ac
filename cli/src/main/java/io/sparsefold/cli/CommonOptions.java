package io.sparsefold.cli;

import io.sparsefold.core.JobBuilder;

/** The options that every command takes. */
final class CommonOptions extends OptionGroup {
  private final Argument<Long> seed =
      option("--seed N", Long.class).help("Seed of every random choice (default: 0).");
  private final Argument<Integer> threads =
      option("--threads N", Integer.class).help("Threads to use (default: one for each core).");
  final Argument<Boolean> quiet =
      flag("-q --quiet").help("Show no progress and no notices. Warnings stay.");
  final Argument<Boolean> json = flag("--json").help("Print the result as one JSON object.");

  @Override
  int order() {
    return 2;
  }

  long seed() {
    return seed.orElse(0L);
  }

  int threads() {
    return threads.orElse(Runtime.getRuntime().availableProcessors());
  }

  /** Gives a job its seed and its threads. */
  <B extends JobBuilder<B>> B configure(B builder) {
    return builder.seed(seed()).threads(threads());
  }
}
