package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.Preprocessing;

/** An encoder that prepares a whole batch, and then hands it to a {@link Coder}. */
public record PreprocessingEncoder(
    Preprocessing preprocessing, Coder coder, int atoms, ExecutionContext context)
    implements Encoder {
  /** An encoder of a model's raw rows. */
  public static Encoder of(Model model, Coder coder, ExecutionContext context) {
    return new PreprocessingEncoder(model.preprocessing(), coder, model.atoms(), context);
  }

  @Override
  public int inputWidth() {
    return preprocessing.inputWidth();
  }

  @Override
  public SparseMatrix encode(Matrix rows) {
    return coder.code(preprocessing.apply(rows, context), context);
  }

  @Override
  public Encoder withThreads(int threads) {
    return new PreprocessingEncoder(
        preprocessing, coder, atoms, new ExecutionContext(threads, context.listener()));
  }

  /** Refuses output arrays that are too few, or of the wrong length. */
  public static void requireRoom(float[][] rows, float[][] codes, int atoms) {
    if (codes.length < rows.length) {
      Require.atLeast("the number of output arrays", codes.length, rows.length);
    }
    for (int i = 0; i < rows.length; i++) {
      requireRoom(codes[i], atoms);
    }
  }

  /** Refuses an output array of the wrong length. */
  public static void requireRoom(float[] code, int atoms) {
    Require.size("an output array's length", code.length, atoms);
  }
}
