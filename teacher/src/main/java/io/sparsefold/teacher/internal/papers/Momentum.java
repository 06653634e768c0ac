package io.sparsefold.teacher.internal.papers;

/** FISTA's sequence of extrapolation weights. */
final class Momentum {
  private double t = 1;

  /** The weight on the last move. It is 0 at first, and rises towards 1. */
  float next() {
    double last = t;
    t = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    return (float) ((last - 1) / t);
  }

  /** Forgets the momentum. */
  void restart() {
    t = 1;
  }
}
