package io.sparsefold.models.internal.fold;

/** The scalars that each layer of {@link FoldCell} learns, and their columns in its gains. */
public enum Gain {
  /** On xW. */
  DRIVE(0),
  /** On zS. */
  FEEDBACK(1),
  /** On the last layer's code. */
  CODE(2),
  /** On the code before that. */
  EARLIER_CODE(3),
  /** On the last layer's value before shrinking. */
  MOMENTUM(4),
  /** On the neighbours' mean code. */
  MEAN(5),
  /** The logarithm of the activation's slope. */
  LOG_SLOPE(6),
  /** On the row's largest magnitude, in the threshold. */
  PEAK(7),
  /** The part of the threshold that all atoms share. */
  FLOOR(8),
  /** On the root of the neighbours' votes against an atom, in the threshold. */
  AGAINST(9),
  /** On the root of their votes for it, in the threshold. */
  FOR(10),
  /** The magnitude up to which a shrunk value is dropped. Training leaves it at zero. */
  CUT(11),
  /** The logarithm of the damping's strength. */
  LOG_DAMPING(12);

  /** The gain's column. */
  public final int column;

  Gain(int column) {
    this.column = column;
  }
}
