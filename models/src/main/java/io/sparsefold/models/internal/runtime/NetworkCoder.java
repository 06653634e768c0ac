package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.Coder;
import org.jspecify.annotations.Nullable;

/** Codes prepared rows with a network's first layers. */
public final class NetworkCoder implements Coder {
  private final UnrolledNetwork network;
  private final int layers;
  private final ThreadLocal<UnrolledNetwork.Pass> passes;

  /** A coder that stops after this many layers. */
  public NetworkCoder(UnrolledNetwork network, int layers) {
    this.network = network;
    this.layers = layers;
    this.passes = ThreadLocal.withInitial(() -> network.pass(false));
  }

  /** The codes of rows that have no neighbours. */
  @Override
  public SparseMatrix code(Matrix prepared, ExecutionContext context) {
    return code(prepared, null, context);
  }

  /** The codes of rows whose neighbours, if any, are given. */
  public SparseMatrix code(
      Matrix prepared, @Nullable NeighborCodes links, ExecutionContext context) {
    int atoms = network.spec().atoms();
    SparseVector[] codes = new SparseVector[prepared.rows()];
    context.blocks(
        codes.length,
        UnrolledNetwork.BLOCK,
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
