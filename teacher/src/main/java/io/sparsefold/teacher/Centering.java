package io.sparsefold.teacher;

/** Which mean is subtracted before rows are coded. */
public enum Centering {
  /** None, so sparse rows stay sparse. */
  NONE,
  /** Each row's own, as is usual for image patches. */
  ROWS,
  /** Each column's, over the training rows. */
  COLUMNS
}
