package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.BlockProduct;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.NetworkSpec.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The forward pass of z ← cell(xW, zS). It reads only the rows of S where the code is nonzero,
 * unless codes are so dense that a plain product is faster; the result has the same bits either
 * way. Threads may share it while nobody calls {@link #load}.
 */
public final class UnrolledNetwork implements Network {

  /** Rows with dense codes that go through the layers together: one tile of the dense product. */
  public static final int GROUP = 4;

  private final NetworkSpec spec;
  private final Shrink shrink;
  private final PackedMatrix input;
  private final PackedMatrix recurrent;
  private final BiFunction<Weights, Shrink, Cell> cells;
  private Cell cell;

  /** W, with an atom's weights as a row; S; and then the cell's own weights. */
  public static List<Shape> shapes(NetworkSpec spec, Shape... own) {
    Shape input = new Shape("W", spec.atoms(), spec.width());
    Shape recurrent = new Shape("S", spec.atoms(), spec.atoms());
    return Stream.concat(Stream.of(input, recurrent), Stream.of(own)).toList();
  }

  /** Packs the weights. */
  public UnrolledNetwork(Weights weights, BiFunction<Weights, Shrink, Cell> cells) {
    this.cells = cells;
    spec = weights.spec();
    shrink = new Shrink(spec.atoms(), spec.nonNegative());
    input = new PackedMatrix(spec.width(), spec.atoms());
    recurrent = new PackedMatrix(spec.atoms(), spec.atoms());
    cell = pack(weights);
  }

  /** Takes other weights of the same spec, as training does after each step. */
  public void load(Weights weights) {
    cell = pack(weights);
  }

  private Cell pack(Weights weights) {
    NetworkSpec.Block s = spec.block("S");
    input.setTransposed(weights.values(), spec.block("W").offset());
    for (int atom = 0; atom < spec.atoms(); atom++) {
      recurrent.setRow(atom, weights.values(), s.row(atom));
    }
    return cells.apply(weights, shrink);
  }

  @Override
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

  @Override
  public Pass pass() {
    return new TracingPass(false, GROUP);
  }

  /**
   * Scratch space for one thread, which keeps every layer's activation for backpropagation.
   *
   * @param rows how many rows' traces it holds at once
   */
  public TracingPass tracingPass(int rows) {
    return new TracingPass(true, (rows + GROUP - 1) / GROUP * GROUP);
  }

  /** Takes blocks of rows through the network without allocating. Not thread-safe. */
  public final class TracingPass implements Pass {
    private final float[][] drives;
    private final float[][] feedbacks = new float[GROUP][shrink.length()];
    private final float[][] denseCodes = new float[GROUP][spec.atoms()];
    private final BlockProduct product = new BlockProduct(input);
    private final ForwardTrace[] traces;

    /** Whether some layer of the last group was dense enough for the plain product. */
    private boolean dense;

    private TracingPass(boolean whole, int kept) {
      drives = new float[Math.max(BLOCK, kept)][shrink.length()];
      traces = new ForwardTrace[kept];
      Arrays.setAll(traces, slot -> new ForwardTrace(spec, shrink, whole));
    }

    /** The xW of a row of the last block, counted from the block's start. */
    public float[] drive(int row) {
      return drives[row];
    }

    /** The trace of such a row, unless a later row has taken its place. */
    public ForwardTrace trace(int row) {
      return traces[row % traces.length];
    }

    /**
     * Takes prepared rows through the first layers: at most {@link #BLOCK}, or as many as it holds.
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
          neighbors.accept(trace(first - from + slot).neighborhood, first + slot);
        }
        steps(first - from, count, layers);
        for (int slot = 0; slot < count; slot++) {
          sink.accept(trace(first - from + slot), first + slot);
        }
      }
    }

    @Override
    public void code(
        Matrix rows,
        int from,
        int to,
        int layers,
        @Nullable NeighborCodes neighbors,
        ObjIntConsumer<LayerActivation> sink) {
      run(
          rows,
          from,
          to,
          layers,
          (near, row) -> near.gather(neighbors, row),
          (trace, row) -> sink.accept(trace.activation(layers - 1), row));
    }

    @Override
    public LayerActivation code(float[] row) {
      product.multiply(row, drives[0]);
      steps(0, 1, spec.layers());
      return traces[0].activation(spec.layers() - 1);
    }

    /**
     * Sparse codes go through the layers one at a time: a row reads mostly the same few rows of S
     * in each layer, and those then stay in the first cache.
     */
    private void steps(int first, int count, int layers) {
      int together = dense ? count : 1;
      dense = false;
      for (int row = first; row < first + count; row += together) {
        stepsTogether(row, together, layers);
      }
    }

    private void stepsTogether(int first, int count, int layers) {
      int at = first % traces.length;
      for (int layer = 0; layer < layers; layer++) {
        feed(at, count, layer - 1);
        for (int slot = 0; slot < count; slot++) {
          cell.step(layer, drives[first + slot], feedbacks[slot], traces[at + slot]);
        }
      }
    }

    private void feed(int first, int count, int layer) {
      int nonzeros = 0;
      for (int slot = 0; slot < count; slot++) {
        nonzeros += traces[first + slot].activation(layer).count;
      }
      boolean crowded = nonzeros > PackedMatrix.DENSE_SHARE * count * spec.atoms();
      dense |= crowded;
      if (crowded && count == GROUP) {
        for (int slot = 0; slot < count; slot++) {
          traces[first + slot].activation(layer).copyTo(denseCodes[slot]);
        }
        recurrent.multiply(denseCodes, 0, count, feedbacks);
        return;
      }
      for (int slot = 0; slot < count; slot++) {
        LayerActivation activation = traces[first + slot].activation(layer);
        recurrent.combine(activation.atoms, activation.values, activation.count, feedbacks[slot]);
      }
    }
  }
}
