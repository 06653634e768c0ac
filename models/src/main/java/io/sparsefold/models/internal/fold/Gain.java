package io.sparsefold.models.internal.fold;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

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
  LOG_DAMPING(12),
  /** On xW + zS, which is what the code leaves of the row, times W, where S is −DW. */
  RESIDUAL(13),
  /** On v′ − z′: the Onsager term of approximate message passing. */
  ONSAGER(14),
  /** On the root mean square of the layer's correction v − code·z, in the threshold. */
  CORRECTION(15);

  /** The sizes of a fold that has the last three gains. One that learns true codes does. */
  public static final Map<String, Integer> ALL = Map.of("gains", values().length);

  /** The gain's column. */
  public final int column;

  Gain(int column) {
    this.column = column;
  }

  /** Whether a network has this gain. */
  public boolean isIn(NetworkSpec spec) {
    return column < count(spec);
  }

  /** The number of gains in each of a network's layers. */
  public static int count(NetworkSpec spec) {
    return spec.sizes().equals(ALL) ? values().length : RESIDUAL.column;
  }

  /** Sets this gain in each layer, given the layer's number. */
  public void set(Weights weights, IntToDoubleFunction ofLayer) {
    NetworkSpec.Block gains = weights.spec().block("gains");
    for (int layer = 0; layer < gains.rows(); layer++) {
      weights.values()[gains.row(layer) + column] = (float) ofLayer.applyAsDouble(layer);
    }
  }

  /** Changes this gain in each layer. */
  public void update(Weights weights, DoubleUnaryOperator change) {
    DenseMatrix old = weights.matrix("gains");
    set(weights, layer -> change.applyAsDouble(old.row(layer)[column]));
  }
}
