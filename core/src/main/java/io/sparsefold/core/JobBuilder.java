package io.sparsefold.core;

import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Job;
import io.sparsefold.core.internal.Require;

/**
 * The settings that every job has. The builders of teachers, trainers and the other jobs extend it.
 *
 * @param <B> the builder itself
 */
public abstract class JobBuilder<B extends JobBuilder<B>> implements Cloneable {
  private long seed;
  private int threads = Runtime.getRuntime().availableProcessors();
  private Listener listener = Listener.LOG;

  /** Starts from the defaults. */
  protected JobBuilder() {}

  /**
   * The seed of every random choice; 0 by default. A seed gives one result on any number of
   * threads.
   */
  public final B seed(long value) {
    seed = value;
    return self();
  }

  /** How many threads to use; by default one for each core. */
  public final B threads(int count) {
    threads = Require.between("`threads`", count, 1, 4096);
    return self();
  }

  /** Who follows the job, unless a call names another; {@link Listener#LOG} by default. */
  public final B listener(Listener chosen) {
    listener = chosen;
    return self();
  }

  /** These three settings, as they are now. */
  @Internal
  protected final Job job() {
    return new Job(seed, threads, listener);
  }

  /** A copy for the built job to keep, which later changes to this builder do not reach. */
  @Internal
  @SuppressWarnings("unchecked") // A clone is of the same class.
  protected final B snapshot() {
    try {
      return (B) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  @SuppressWarnings("unchecked") // B is the class that extends this one.
  private B self() {
    return (B) this;
  }
}
