package io.sparsefold.models;

/** Where a new row's neighbours come from. */
public enum GraphMode {
  /** It has none. */
  NONE,
  /** From the training rows, whose codes stay fixed. New rows are independent of each other. */
  REFERENCE,
  /** From the rows that are encoded with it. Codes depend on the whole batch. */
  BATCH
}
