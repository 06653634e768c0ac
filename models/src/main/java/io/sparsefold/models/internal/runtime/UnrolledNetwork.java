package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.BlockProduct;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Shrink;
import io.sparsefold.core.internal.kernels.Simd;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * A network's forward pass. It reads only the rows of S where the code is nonzero, unless codes are
 * so dense that a plain product is faster; the result has the same bits either way. Threads may
 * share it while nobody calls {@link #load}.
 */
public final class UnrolledNetwork {
  /** Rows whose xW is computed together. */
  public static final int BLOCK = 32;

  /** Rows that go through the layers together: one tile of the dense product. */
  public static final int GROUP = 4;

  /** The share of nonzeros above which the dense product wins, as it loads S once for a group. */
  private static final double DENSE_SHARE = 0.3;

  private final NetworkSpec spec;
  private final Shrink shrink;
  private final PackedMatrix input;
  private final PackedMatrix recurrent;
  private Cell cell;

  /** Packs the weights. */
  public UnrolledNetwork(Weights weights) {
    spec = weights.spec();
    shrink = new Shrink(spec.atoms(), spec.nonNegative());
    input = new PackedMatrix(spec.width(), spec.atoms());
    recurrent = new PackedMatrix(spec.atoms(), spec.atoms());
    cell = pack(weights);
  }

  /** Takes other weights of the same layout, as training does after each step. */
  public void load(Weights weights) {
    cell = pack(weights);
  }

  private Cell pack(Weights weights) {
    NetworkSpec.Block s = spec.block("S");
    input.setTransposed(weights.values(), spec.block("W").offset());
    for (int atom = 0; atom < spec.atoms(); atom++) {
      recurrent.setRow(atom, weights.values(), s.row(atom));
    }
    return Cell.of(weights, shrink);
  }

  /** The network's sizes. */
  public NetworkSpec spec() {
    return spec;
  }

  /** The cell, with its weights. */
  public Cell cell() {
    return cell;
  }

  /** S. */
  public PackedMatrix recurrent() {
    return recurrent;
  }

  /** Scratch space for one thread, which keeps every layer's stage if {@code whole}. */
  public Pass pass(boolean whole) {
    return new Pass(whole);
  }

  /** Takes blocks of rows through the network without allocating. Not thread-safe. */
  public final class Pass {
    private final float[][] drives = new float[BLOCK][shrink.length()];
    private final float[][] feedbacks = new float[GROUP][shrink.length()];
    private final float[][] denseCodes = new float[GROUP][spec.atoms()];
    private final BlockProduct product = new BlockProduct(input);
    private final ForwardTrace[] traces = new ForwardTrace[GROUP];

    private Pass(boolean whole) {
      Arrays.setAll(traces, slot -> new ForwardTrace(spec, shrink, whole));
    }

    /** The xW of a row of the last block, counted from the block's start. */
    public float[] drive(int row) {
      return drives[row];
    }

    /**
     * Takes a block of at most {@link #BLOCK} prepared rows through the first layers.
     *
     * @param neighbors fills in a row's neighbourhood, if the network has a use for it
     * @param sink takes each row's trace, which lasts only for the call
     */
    public void run(
        Matrix rows,
        int from,
        int to,
        int layers,
        ObjIntConsumer<Neighborhood> neighbors,
        ObjIntConsumer<ForwardTrace> sink) {
      product.multiply(rows, from, to, drives);
      for (int first = from; first < to; first += GROUP) {
        int count = Math.min(GROUP, to - first);
        for (int slot = 0; slot < count && spec.neighbors(); slot++) {
          neighbors.accept(traces[slot].neighborhood, first + slot);
        }
        steps(first - from, count, layers);
        for (int slot = 0; slot < count; slot++) {
          sink.accept(traces[slot], first + slot);
        }
      }
    }

    /** The code of one prepared row without neighbours. */
    public LayerActivation run(float[] row) {
      product.multiply(row, drives[0]);
      steps(0, 1, spec.layers());
      return traces[0].stage(spec.layers() - 1);
    }

    private void steps(int first, int count, int layers) {
      for (int layer = 0; layer < layers; layer++) {
        feed(count, layer - 1);
        for (int slot = 0; slot < count; slot++) {
          cell.step(layer, drives[first + slot], feedbacks[slot], traces[slot]);
        }
      }
    }

    private void feed(int count, int layer) {
      int nonzeros = 0;
      for (int slot = 0; slot < count; slot++) {
        nonzeros += traces[slot].stage(layer).count;
      }
      if (Simd.ENABLED && count == GROUP && nonzeros > DENSE_SHARE * GROUP * spec.atoms()) {
        for (int slot = 0; slot < count; slot++) {
          traces[slot].stage(layer).copyTo(denseCodes[slot]);
        }
        recurrent.multiply(denseCodes, 0, count, feedbacks);
        return;
      }
      for (int slot = 0; slot < count; slot++) {
        LayerActivation stage = traces[slot].stage(layer);
        recurrent.combine(stage.atoms, stage.values, stage.count, feedbacks[slot]);
      }
    }
  }
}
