package io.sparsefold.training;

/** How the learning rate changes during training. */
public enum Schedule {
  /** A short warm-up, and then a linear decay to zero. */
  LINEAR,
  /** Divided by ten after one third of the epochs and again after two, as in the SRSC paper. */
  STEP
}
