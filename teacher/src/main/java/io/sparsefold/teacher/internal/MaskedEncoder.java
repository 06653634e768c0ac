package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.DoubleAccumulator;

/**
 * Hands rows with gaps to the {@link MaskedSolver}, and whole rows to another encoder. A network
 * that was trained with dropped values takes both.
 *
 * @param network whether that other encoder is the model's network
 * @param worst the worst certificate of a row with gaps so far
 */
public record MaskedEncoder(
    Model model,
    Encoder whole,
    boolean network,
    MaskedPreprocessing preprocessing,
    Lazy<MaskedSolver> solver,
    DoubleAccumulator worst,
    ExecutionContext context)
    implements Encoder {
  /** Lets a model's network, or else its exact encoder, take rows with gaps. */
  public static MaskedEncoder of(
      Model model, Encoder whole, boolean network, ExecutionContext context) {
    MaskedPreprocessing steps = new MaskedPreprocessing(model.preprocessing());
    Lazy<MaskedSolver> solver =
        new Lazy<>(
            () ->
                new MaskedSolver(
                    Dictionary.of(steps.atoms(model.dictionaryMatrix())), steps.offset()));
    DoubleAccumulator worst = new DoubleAccumulator(Math::max, 0);
    return new MaskedEncoder(model, whole, network, steps, solver, worst, context.repeated());
  }

  @Override
  public SparseMatrix encode(Matrix rows) {
    List<Integer> ignored = model.preprocessing().ignored();
    int[] incomplete = Gaps.incomplete(rows, ignored);
    if (incomplete.length == 0) {
      return whole.encode(rows);
    }
    boolean fills = network && model.requireNetwork().fillsGaps();
    if (!fills && (network || model.method().usesGraph())) {
      context.notice(
          "%s needs whole rows, so those with gaps are solved exactly by the masked %s",
          network ? "the encoder" : "the search for neighbours",
          model.problem().greedy() ? "omp" : "lasso");
    }
    SparseVector[] codes = new SparseVector[rows.rows()];
    int step = Batches.denseRows(rows.columns());
    Codes.fill(codes, incomplete, step, some -> fills ? fill(rows, some) : solve(rows, some));
    Codes.fill(codes, Gaps.complete(rows, ignored), codes.length, some -> encodeWhole(rows, some));
    return SparseMatrix.of(codes, atoms());
  }

  private SparseMatrix encodeWhole(Matrix rows, int[] places) {
    try {
      return whole.encode(rows.select(places));
    } catch (InputException e) {
      // A faulty value is refused again, under its row's own number.
      Arrays.stream(places).forEach(i -> preprocessing.apply(rows, i));
      throw e;
    }
  }

  /**
   * The network's codes for rows whose gaps are filled as in its training. Such a row is shorter
   * than the solver reckons it, so its code is scaled to stand for the same row as the solver's
   * would.
   */
  private SparseMatrix fill(Matrix rows, int[] places) {
    Preprocessing steps = model.preprocessing();
    Preprocessing.Worker worker = steps.worker();
    float[][] seen = new float[1][steps.outputWidth()];

    SparseVector[] codes = new SparseVector[places.length];
    for (int i = 0; i < codes.length; i++) {
      float[] masked = preprocessing.apply(rows, places[i]);
      float[] row = RowOps.dense(rows, places[i]);
      Denoising.fillGaps(row, steps);
      codes[i] = whole.encode(row);
      if (steps.steps().contains(new UnitLength())) {
        worker.apply(row, places[i], seen[0]);
        float[] direction = preprocessing.atoms(DenseMatrix.of(seen)).row(0);
        float length =
            Kernels.dot(direction, Gaps.filled(masked, new float[masked.length]), masked.length);
        float[] values = codes[i].values().clone();
        Kernels.scale(length, values, values, values.length);
        codes[i] = SparseVector.of(atoms(), codes[i].indices(), values);
      }
    }
    return SparseMatrix.of(codes, atoms());
  }

  private SparseMatrix solve(Matrix rows, int[] places) {
    float[][] prepared = new float[places.length][];
    Arrays.setAll(prepared, i -> preprocessing.apply(rows, places[i]));
    Solution solution =
        solver
            .get()
            .solve(model.problem(), DenseMatrix.of(prepared), StoppingCriterion.EXACT, context);
    worst.accumulate(solution.certificate());
    if (!solution.converged()) {
      context.warning(
          "a row with gaps has a certificate of %.1e, since the atoms are nearly dependent in its columns: ask for sparser codes",
          solution.certificate());
    }
    return solution.codes();
  }

  @Override
  public int inputWidth() {
    return whole.inputWidth();
  }

  @Override
  public int atoms() {
    return whole.atoms();
  }

  @Override
  public Encoder withThreads(int threads) {
    ExecutionContext wider = new ExecutionContext(threads, context.listener());
    return new MaskedEncoder(
        model, whole.withThreads(threads), network, preprocessing, solver, worst, wider);
  }
}
