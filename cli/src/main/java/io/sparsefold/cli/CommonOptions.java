package io.sparsefold.cli;

import picocli.CommandLine.Option;

/** The options that every command takes. */
final class CommonOptions {
  private static final int LAST = 1000;

  @Option(
      names = "--seed",
      paramLabel = "N",
      order = LAST,
      description = "Seed of every random choice (default: 0).")
  long seed;

  @Option(
      names = "--threads",
      paramLabel = "N",
      order = LAST + 1,
      description = "Threads to use (default: one for each core).")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = {"-q", "--quiet"},
      order = LAST + 2,
      description = "Show no progress and no notices. Warnings stay.")
  boolean quiet;

  @Option(names = "--json", order = LAST + 3, description = "Print the result as one JSON object.")
  boolean json;
}
