package io.sparsefold.teacher.internal.lasso;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Dictionary;
import io.sparsefold.teacher.internal.Solution;
import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.StageProgress;
import io.sparsefold.teacher.internal.kernels.QuantizedGram;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives each of a task's independent rows to an {@link ActiveSetCoder}. */
public enum ActiveSetSolver implements Solver {
  /** The lasso, and GraphSC against fixed neighbours. */
  LASSO,
  /** Orthogonal matching pursuit. */
  PURSUIT;

  /** The most atoms whose inner products are kept as floats: 64 MB. */
  private static final int MAX_STORED = 4096;

  @Override
  public Optional<String> whyNot(CodingTask task) {

    if (this == PURSUIT) {
      return task.regularizer().greedy()
          ? Optional.empty()
          : Optional.of("it picks atoms greedily, which is `method=omp`");
    }
    if (!task.regularizer().convex()) {
      return Optional.of("it solves convex problems only");
    }
    return task.laplacian() != null && task.coupled()
        ? Optional.of("it codes each row alone, and a batch graph couples them")
        : Optional.empty();
  }

  @Override
  public Solution solve(CodingTask task, ExecutionContext context) {
    PrecisionFallback result = new PrecisionFallback(task, task.stopping().tolerance());
    Dictionary dictionary = task.dictionary();
    Supplier<InnerProducts> products = products(task, context);
    StageProgress progress = new StageProgress(context, "coding", task.rows().rows());
    dictionary.correlate(
        task.rows(),
        context,
        () -> {
          Dictionary.BlockWork work =
              products != null ? inTurn(task, products.get(), result) : inLockstep(task, result);
          return (from, to, targets) -> {
            work.run(from, to, targets);
            progress.add(to - from);
          };
        });
    return result.finish(context);
  }

  /** The fastest stored form of the atoms' inner products; null if there is no room for any. */
  private @Nullable Supplier<InnerProducts> products(CodingTask task, ExecutionContext context) {
    Dictionary dictionary = task.dictionary();
    boolean inFloats = dictionary.size() <= MAX_STORED;
    if (this == LASSO || !dictionary.large()) {
      PackedMatrix gram = inFloats ? dictionary.gram() : null;
      return gram == null ? null : () -> new InnerProducts.Stored(gram);
    }
    // With a ridge, atoms of unequal length do not rank by their cosines.
    if (inFloats && !(dictionary.uneven() && task.problem().ridge() > 0)) {
      PackedMatrix cosines = dictionary.cosines(context);
      return () -> new InnerProducts.Cosines(dictionary, cosines);
    }
    QuantizedGram gram = dictionary.quantizedGram(context);
    int capacity = task.problem().nonzeros();
    return gram == null ? null : () -> new InnerProducts.Quantized(dictionary, gram, capacity);
  }

  /** One row after another, so that its atoms' inner products stay in the cache. */
  private Dictionary.BlockWork inTurn(
      CodingTask task, InnerProducts products, PrecisionFallback result) {
    ActiveSetCoder coder =
        new ActiveSetCoder(task.dictionary(), products, task.problem(), task.stopping());
    return (from, to, targets) -> {
      for (int row = from; row < to; row++) {
        task.addReferenceCodes(row, targets[row - from]);
        coder.setRowEnergy(task.energy(row));
        SparseVector code = coder.solve(targets[row - from], task.ridge(row), start(task, row));
        result.put(row, code, coder.certificate(), coder.precision());
      }
    };
  }

  /** Without a Gram matrix, the rows of a block share each pass over the dictionary. */
  private Dictionary.BlockWork inLockstep(CodingTask task, PrecisionFallback result) {
    int size = Math.min(Dictionary.BLOCK, task.rows().rows());
    InnerProducts.Direct[] products = new InnerProducts.Direct[size];
    ActiveSetCoder[] coders = new ActiveSetCoder[size];
    Arrays.setAll(products, i -> new InnerProducts.Direct(task.dictionary()));
    Arrays.setAll(
        coders,
        i -> new ActiveSetCoder(task.dictionary(), products[i], task.problem(), task.stopping()));
    float[][] reconstructions = new float[size][];
    float[][] fitted = new float[size][];
    return (from, to, targets) -> {
      BitSet open = new BitSet();
      for (int i = 0; i < to - from; i++) {
        task.addReferenceCodes(from + i, targets[i]);
        coders[i].setRowEnergy(task.energy(from + i));
        coders[i].begin(targets[i], task.ridge(from + i), start(task, from + i));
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
        task.dictionary().transposed().multiply(reconstructions, 0, count, fitted);
        for (int i = open.nextSetBit(0); i >= 0; i = open.nextSetBit(i + 1)) {
          if (!coders[i].advance()) {
            result.put(
                from + i, coders[i].set.code(), coders[i].certificate(), coders[i].precision());
            open.clear(i);
          }
        }
      }
    };
  }

  private @Nullable SparseVector start(CodingTask task, int row) {
    SparseMatrix start = task.start();
    return this == LASSO && start != null ? start.row(row) : null;
  }
}
