package io.sparsefold.models.internal.runtime;

/** What a layer does with xW and zS: the part in which unrolled networks differ. */
public interface Cell {
  /**
   * Fills a layer's activation in the trace.
   *
   * @param drive xW
   * @param feedback the last layer's code times S; the cell may change it
   */
  void step(int layer, float[] drive, float[] feedback, ForwardTrace trace);
}
