package io.sparsefold.models.internal.lasso;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.StageProgress;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives each of some independent rows to an {@link ActiveSetCoder}. Immutable and thread-safe. */
public record ActiveSetBatch(Dictionary dictionary, Problem problem, StoppingCriterion stopping)
    implements Coder {
  /** The most atoms whose inner products are kept as floats: 64 MB. */
  private static final int MAX_STORED = 4096;

  /**
   * What is particular to each row's problem, and where its code goes.
   *
   * @param ridge the weight a of ½‖z‖²
   * @param linearTerm adds b, if there is one, to a row's inner products
   * @param starts the codes to start from, or null for zero
   */
  public record Rows(
      IntToDoubleFunction ridge,
      ObjIntConsumer<float[]> linearTerm,
      @Nullable SparseMatrix starts,
      Sink sink) {
    @Nullable SparseVector start(int row) {
      return starts == null ? null : starts.row(row);
    }
  }

  /** Takes a row's code. Threads do so for different rows. */
  public interface Sink {
    void put(int row, SparseVector code, double certificate, Precision precision);
  }

  /** Solves, with the fastest form of the atoms' inner products that there is room for. */
  public void solve(Matrix prepared, Rows rows, ExecutionContext context) {
    solve(prepared, rows, products(context), context);
  }

  /**
   * The codes of the problem without its graph term, for a job that needs few of them: no matrix of
   * more than 64 MB is made. A row that 32-bit products cannot solve gets the empty code.
   */
  @Override
  public SparseMatrix code(Matrix prepared, ExecutionContext context) {
    SparseVector[] codes = new SparseVector[prepared.rows()];
    Sink sink =
        (row, code, certificate, precision) ->
            codes[row] = precision == Precision.LOST ? Codes.zeros(1, code.size()).row(0) : code;
    Rows rows = new Rows(row -> problem.ridge(), (target, row) -> {}, null, sink);
    ExecutionContext quiet = context.quiet();
    solve(prepared, rows, dictionary.size() <= MAX_STORED ? products(quiet) : null, quiet);
    return SparseMatrix.of(codes, dictionary.size());
  }

  private void solve(
      Matrix prepared,
      Rows rows,
      @Nullable Supplier<InnerProducts> products,
      ExecutionContext context) {
    StageProgress progress = new StageProgress(context, "coding", prepared.rows());
    dictionary.correlate(
        prepared,
        context,
        () -> {
          Dictionary.BlockWork work =
              products != null
                  ? inTurn(prepared, products.get(), rows)
                  : inLockstep(prepared, rows);
          return (from, to, targets) -> {
            work.run(from, to, targets);
            progress.add(to - from);
          };
        });
  }

  /** The fastest stored form of the atoms' inner products; null if there is no room for any. */
  private @Nullable Supplier<InnerProducts> products(ExecutionContext context) {
    boolean inFloats = dictionary.size() <= MAX_STORED;
    if (problem.method() != Method.OMP || !dictionary.large()) {
      PackedMatrix gram = inFloats ? dictionary.gram() : null;
      return gram == null ? null : () -> new InnerProducts.Stored(gram);
    }
    // With a ridge, atoms of unequal length do not rank by their cosines.
    if (inFloats && !(dictionary.uneven() && problem.ridge() > 0)) {
      PackedMatrix cosines = dictionary.cosines(context);
      return () -> new InnerProducts.Cosines(dictionary, cosines);
    }
    QuantizedGram gram = dictionary.quantizedGram(context);
    int capacity = problem.nonzeros();
    return gram == null ? null : () -> new InnerProducts.Quantized(dictionary, gram, capacity);
  }

  /** One row after another, so that its atoms' inner products stay in the cache. */
  private Dictionary.BlockWork inTurn(Matrix prepared, InnerProducts products, Rows rows) {
    ActiveSetCoder coder = new ActiveSetCoder(dictionary, products, problem, stopping);
    return (from, to, targets) -> {
      for (int row = from; row < to; row++) {
        rows.linearTerm.accept(targets[row - from], row);
        coder.setRowEnergy(energy(prepared, row));
        SparseVector code =
            coder.solve(targets[row - from], rows.ridge.applyAsDouble(row), rows.start(row));
        rows.sink.put(row, code, coder.certificate(), coder.precision());
      }
    };
  }

  /** Without a Gram matrix, the rows of a block share each pass over the dictionary. */
  private Dictionary.BlockWork inLockstep(Matrix prepared, Rows rows) {
    int size = Math.min(Dictionary.BLOCK, prepared.rows());
    InnerProducts.Direct[] products = new InnerProducts.Direct[size];
    ActiveSetCoder[] coders = new ActiveSetCoder[size];
    Arrays.setAll(products, i -> new InnerProducts.Direct(dictionary));
    Arrays.setAll(coders, i -> new ActiveSetCoder(dictionary, products[i], problem, stopping));
    float[][] reconstructions = new float[size][];
    float[][] fitted = new float[size][];
    return (from, to, targets) -> {
      BitSet open = new BitSet();
      for (int i = 0; i < to - from; i++) {
        rows.linearTerm.accept(targets[i], from + i);
        coders[i].setRowEnergy(energy(prepared, from + i));
        coders[i].begin(targets[i], rows.ridge.applyAsDouble(from + i), rows.start(from + i));
        open.set(i);
      }
      while (!open.isEmpty()) {
        int count = 0;
        for (int i = open.nextSetBit(0); i >= 0; i = open.nextSetBit(i + 1)) {
          if (coders[i].round()) {
            reconstructions[count] = products[i].reconstruct(coders[i].set);
            fitted[count++] = coders[i].fitted;
          }
        }
        dictionary.transposed().multiply(reconstructions, 0, count, fitted);
        for (int i = open.nextSetBit(0); i >= 0; i = open.nextSetBit(i + 1)) {
          if (!coders[i].advance()) {
            rows.sink.put(
                from + i, coders[i].set.code(), coders[i].certificate(), coders[i].precision());
            open.clear(i);
          }
        }
      }
    };
  }

  /** ‖x‖² of a row, if the problem has a tolerance to hold it against; else 0. */
  private double energy(Matrix prepared, int row) {
    return problem.tolerance() == 0 ? 0 : Kernels.squaredLength(prepared, row);
  }
}
