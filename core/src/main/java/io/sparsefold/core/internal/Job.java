package io.sparsefold.core.internal;

import io.sparsefold.core.JobBuilder;
import io.sparsefold.core.Listener;

/** The seed, threads and listener that a {@code JobBuilder} was given. */
public record Job(long seed, int threads, Listener listener) {
  /** What one call runs with, which may have a listener of its own. */
  public ExecutionContext context(Listener chosen) {
    return new ExecutionContext(threads, chosen);
  }

  /** Gives these settings to the builder of a job within this one. */
  public <B extends JobBuilder<B>> B configure(B builder) {
    return builder.seed(seed).threads(threads).listener(listener);
  }
}
