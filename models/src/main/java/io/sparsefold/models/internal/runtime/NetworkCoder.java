package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ThreadScratch;
import io.sparsefold.models.internal.Coder;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Codes prepared rows with a network's first layers. */
public final class NetworkCoder implements Coder {
  private final Network network;
  private final int layers;
  private final ThreadScratch<Network.Pass> passes;

  /** A coder with all the layers of these weights. */
  public NetworkCoder(Weights weights) {
    this(Network.of(weights), weights.spec().layers());
  }

  /** A coder that stops after this many layers. */
  public NetworkCoder(Network network, int layers) {
    this.network = network;
    this.layers = layers;
    this.passes = new ThreadScratch<>(network::pass);
  }

  /** The codes of rows that have no neighbours. */
  @Override
  public SparseMatrix code(Matrix prepared, ExecutionContext context) {
    return code(prepared, null, context);
  }

  /** The codes of rows whose neighbours, if any, are given. */
  public SparseMatrix code(
      Matrix prepared, @Nullable NeighborCodes neighborCodes, ExecutionContext context) {
    int atoms = network.spec().atoms();
    SparseVector[] codes = new SparseVector[prepared.rows()];
    ObjIntConsumer<LayerActivation> sink = (code, row) -> codes[row] = code.toVector(atoms);
    context.blocks(
        codes.length,
        Network.BLOCK,
        (from, to) -> passes.get().code(prepared, from, to, layers, neighborCodes, sink));
    return SparseMatrix.of(codes, atoms);
  }
}
