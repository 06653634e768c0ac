package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ThreadScratch;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.PreprocessingEncoder;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The fast path, for a network without neighbours: each block of raw rows is prepared, coded and
 * checked while it is in the cache, in scratch space that its thread keeps.
 */
final class GraphFreeEncoder implements Encoder {
  private final Preprocessing preprocessing;
  private final Network network;
  private final ExecutionContext context;
  private final @Nullable CodeCheck check;
  private final Coder sparseCoder;
  private final ThreadScratch<Worker> workers;

  GraphFreeEncoder(
      Preprocessing preprocessing,
      Network network,
      @Nullable CodeCheck check,
      ExecutionContext context) {
    this.preprocessing = preprocessing;
    this.network = network;
    this.context = context;
    this.check = check;
    Coder plain = new NetworkCoder(network, network.spec().layers());
    this.sparseCoder = check == null ? plain : check.around(plain);
    this.workers = new ThreadScratch<>(() -> new Worker(preprocessing, network, check));
  }

  @Override
  public int inputWidth() {
    return preprocessing.inputWidth();
  }

  @Override
  public int atoms() {
    return network.spec().atoms();
  }

  @Override
  public SparseVector encode(float[] row) {
    return workers.get().code(row).toVector(atoms());
  }

  @Override
  public void encode(float[] row, float[] code) {
    PreprocessingEncoder.requireRoom(code, atoms());
    workers.get().code(row).copyTo(code);
  }

  @Override
  public SparseMatrix encode(Matrix rows) {
    if (rows instanceof SparseMatrix && preprocessing.keepsSparse()) {
      return sparseCoder.code(preprocessing.apply(rows, context), context);
    }
    SparseVector[] codes = new SparseVector[rows.rows()];
    forEachCode(rows, (activation, row) -> codes[row] = activation.toVector(atoms()));
    return SparseMatrix.of(codes, atoms());
  }

  @Override
  public void encode(float[][] rows, float[][] codes) {
    PreprocessingEncoder.requireRoom(rows, codes, atoms());
    forEachCode(DenseMatrix.of(rows), (activation, row) -> activation.copyTo(codes[row]));
  }

  @Override
  public Encoder withThreads(int threads) {
    return new GraphFreeEncoder(
        preprocessing, network, check, new ExecutionContext(threads, Listener.SILENT));
  }

  private void forEachCode(Matrix rows, ObjIntConsumer<LayerActivation> sink) {
    context.blocks(
        rows.rows(), Network.BLOCK, (from, to) -> workers.get().code(rows, from, to, sink));
  }

  /** Holds no reference to the encoder, so that a thread's copy goes when the encoder does. */
  private static final class Worker {
    private final Preprocessing.Worker preparer;
    private final Network.Pass pass;
    private final int layers;
    private final DenseMatrix prepared;
    private final @Nullable CodeCheck check;

    Worker(Preprocessing preprocessing, Network network, @Nullable CodeCheck check) {
      this.check = check;
      int width = network.spec().width();
      preparer = preprocessing.worker();
      pass = network.pass();
      layers = network.spec().layers();
      prepared = DenseMatrix.of(new float[Network.BLOCK][width]);
    }

    LayerActivation code(float[] raw) {
      preparer.apply(raw, 0, prepared.row(0));
      return checked(0, pass.code(prepared.row(0)));
    }

    void code(Matrix raw, int from, int to, ObjIntConsumer<LayerActivation> sink) {
      for (int row = from; row < to; row++) {
        preparer.apply(raw, row, prepared.row(row - from));
      }
      pass.code(
          prepared,
          0,
          to - from,
          layers,
          null,
          (code, row) -> sink.accept(checked(row, code), from + row));
    }

    private LayerActivation checked(int row, LayerActivation code) {
      if (check != null) {
        check.check(prepared.row(row), code);
      }
      return code;
    }
  }
}
