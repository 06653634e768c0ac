package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Run;
import io.sparsefold.models.internal.Coder;
import org.jspecify.annotations.Nullable;

/** Codes prepared rows with a network's first layers. */
public final class NetworkCoder implements Coder {
  private final Unrolled network;
  private final int layers;
  private final ThreadLocal<Unrolled.Pass> passes;

  /** A coder that stops after this many layers. */
  public NetworkCoder(Unrolled network, int layers) {
    this.network = network;
    this.layers = layers;
    this.passes = ThreadLocal.withInitial(() -> network.pass(false));
  }

  /** The codes of rows that have no neighbours. */
  @Override
  public SparseMatrix code(Matrix prepared, Run run) {
    return code(prepared, null, run);
  }

  /** The codes of rows whose neighbours, if any, are given. */
  public SparseMatrix code(Matrix prepared, @Nullable Links links, Run run) {
    int atoms = network.layout().atoms();
    SparseVector[] codes = new SparseVector[prepared.rows()];
    run.blocks(
        codes.length,
        Unrolled.BLOCK,
        (from, to) ->
            passes
                .get()
                .run(
                    prepared,
                    from,
                    to,
                    layers,
                    (near, row) -> near.gather(links, row),
                    (trace, row) -> codes[row] = trace.stage(layers - 1).toVector(atoms)));
    return SparseMatrix.of(codes, atoms);
  }
}
