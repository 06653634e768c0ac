package io.sparsefold.workflows;

/** The ways to classify rows. */
public enum ClassifierKind {
  /** A linear SVM on the codes, as in Zheng et al. (2011). */
  SVM,
  /** Label propagation over support similarity, as in Yang et al. (2017). */
  PROPAGATION
}
