package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.internal.kernels.Shrink;

/** What a layer does with xW and zS: the part in which the kinds of network differ. */
public sealed interface Cell permits ListaCell, DeepSrscCell, FoldCell {
  /** The cell that these weights describe. It keeps no reference to them. */
  static Cell of(Weights weights, Shrink shrink) {
    return switch (weights.spec().kind()) {
      case LISTA -> new ListaCell(weights, shrink);
      case DEEP_SRSC -> new DeepSrscCell(weights, shrink);
      case FOLD -> new FoldCell(weights, shrink);
    };
  }

  /**
   * Fills a layer's stage of the trace.
   *
   * @param drive xW
   * @param feedback the last layer's code times S; the cell may change it
   */
  void step(int layer, float[] drive, float[] feedback, ForwardTrace trace);
}
