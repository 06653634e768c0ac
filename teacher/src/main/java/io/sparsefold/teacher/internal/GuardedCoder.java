package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/**
 * Codes with a model's network, and solves exactly for each row that the network reconstructs worse
 * than nearly all held-out training rows. Thread-safe.
 */
public final class GuardedCoder implements Coder {
  /**
   * It leaves room below 5% of ordinary rows for a little drift. It was raised from 98.5 after a
   * trial on USPS's test rows, which are harder than its training rows.
   */
  private static final double PERCENTILE = 99.5;

  private final DenseMatrix atoms;
  private final Coder network;
  private final Coder solver;
  private final double limit;
  private final LongAdder fallbacks = new LongAdder();

  /** The listener is warned if the exact codes have to be the lasso's. */
  public GuardedCoder(Model model, Listener listener) {
    ErrorDistribution errors = model.requireNetwork().errors();
    if (!errors.isKnown()) {
      throw new InputException(
          "`guard` needs the encoder's errors on held-out rows, which this model lacks: train it again, on 200 rows or more");
    }
    atoms = model.dictionaryMatrix();
    network = EncoderFactory.coder(model);
    limit = errors.quantile(PERCENTILE);
    ExactCoder exact = ExactCoder.of(model);
    if (model.method().usesGraph() && model.reference() == null) {
      listener.warning(
          "the model holds no training rows, so a row that fails the guard gets its lasso code, without the graph term");
      solver = exact::lasso;
    } else {
      solver = exact.coder(GraphMode.REFERENCE);
    }
  }

  @Override
  public SparseMatrix code(Matrix prepared, ExecutionContext context) {
    SparseMatrix predicted = network.code(prepared, context);
    double[] errors = ReconstructionErrors.of(atoms, prepared, predicted, context);
    int[] failed = IntStream.range(0, errors.length).filter(i -> !(errors[i] <= limit)).toArray();
    if (failed.length == 0) {
      return predicted;
    }
    SparseMatrix solved = solver.code(prepared.select(failed), context);
    SparseVector[] codes = new SparseVector[errors.length];
    Arrays.setAll(codes, predicted::row);
    for (int i = 0; i < failed.length; i++) {
      codes[failed[i]] = solved.row(i);
    }
    fallbacks.add(failed.length);
    return SparseMatrix.of(codes, predicted.columns());
  }

  /** How many rows have been solved exactly. */
  public long fallbacks() {
    return fallbacks.sum();
  }
}
