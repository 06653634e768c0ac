package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.Matrix;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** An encoder's forward pass on prepared rows. Threads may share it. */
public interface Network {
  /** The most rows that a pass takes at once. */
  int BLOCK = 32;

  /** The forward pass with these weights. */
  static Network of(Weights weights) {
    return weights.spec().architecture().network(weights);
  }

  /** The network's sizes. */
  NetworkSpec spec();

  /** Scratch space for one thread. */
  Pass pass();

  /** Codes rows without allocating. A code lasts until the next is made. Not thread-safe. */
  interface Pass {
    /** The code of one row without neighbours. */
    LayerActivation code(float[] row);

    /** Gives the sink each code of a block of rows after so many layers, and its row's index. */
    void code(
        Matrix rows,
        int from,
        int to,
        int layers,
        @Nullable NeighborCodes neighbors,
        ObjIntConsumer<LayerActivation> sink);
  }
}
