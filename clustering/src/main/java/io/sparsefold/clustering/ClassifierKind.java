package io.sparsefold.clustering;

/** The ways to classify rows. */
public enum ClassifierKind {
  /**
   * The best, by an inner cross-validation, of an SVM on the codes or the input, and neighbours.
   */
  AUTO,
  /** A linear SVM on the codes, as in Zheng et al. (2011). */
  SVM,
  /** Label propagation over support similarity, as in Yang et al. (2017). */
  PROPAGATION,
  /** A vote of the nearest rows, which follows the rows without labels, and so needs few labels. */
  NEIGHBORS
}
