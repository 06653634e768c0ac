package io.sparsefold.training.internal;

/** The end of a run that diverged, and that was not to recover at a lower learning rate. */
public final class DivergenceException extends RuntimeException {
  DivergenceException() {
    super("training diverged");
  }
}
