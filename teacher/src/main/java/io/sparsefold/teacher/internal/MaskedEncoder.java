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
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.internal.lasso.MaskedSolver;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.DoubleAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * Hands rows with gaps to the {@link MaskedSolver}, and whole rows to another encoder. A network
 * that was trained with dropped values takes both.
 */
public final class MaskedEncoder implements Encoder {
  private final Encoder whole;
  private final Shared shared;
  private final ExecutionContext context;

  /** What does not depend on the number of threads. */
  private record Shared(
      Model model,
      MaskedPreprocessing preprocessing,
      Lazy<MaskedSolver> solver,
      boolean fills,
      @Nullable String handover,
      AtomicBoolean told,
      AtomicBoolean warned,
      DoubleAccumulator certificate) {}

  private MaskedEncoder(Encoder whole, Shared shared, ExecutionContext context) {
    this.whole = whole;
    this.shared = shared;
    this.context = context;
  }

  /** Lets a model's network, or else its exact encoder, take rows with gaps. */
  public static MaskedEncoder of(
      Model model, Encoder whole, boolean network, ExecutionContext context) {
    MaskedPreprocessing preprocessing = new MaskedPreprocessing(model.preprocessing());
    Lazy<MaskedSolver> solver =
        new Lazy<>(
            () ->
                new MaskedSolver(
                    Dictionary.of(preprocessing.atoms(model.dictionaryMatrix())),
                    preprocessing.offset()));
    String handover = null;
    Denoising denoising = network ? model.requireNetwork().denoising() : null;
    boolean fills = denoising != null && denoising.corruption().drop() > 0;
    if (!fills && (network || model.method().usesGraph())) {
      handover =
          "%s needs whole rows, so those with gaps are solved exactly by the masked %s"
              .formatted(
                  network ? "the encoder" : "the search for neighbours",
                  Regularizer.of(model.method()).greedy() ? "omp" : "lasso");
    }
    return new MaskedEncoder(
        whole,
        new Shared(
            model,
            preprocessing,
            solver,
            fills,
            handover,
            new AtomicBoolean(),
            new AtomicBoolean(),
            new DoubleAccumulator(Math::max, 0)),
        context);
  }

  /** The worst certificate of a row with gaps so far. */
  public double certificate() {
    return shared.certificate.get();
  }

  @Override
  public SparseMatrix encode(Matrix rows) {
    List<Integer> ignored = shared.model.preprocessing().ignored();
    int[] incomplete = Gaps.incomplete(rows, ignored);
    if (incomplete.length == 0) {
      return whole.encode(rows);
    }
    if (shared.handover != null && !shared.told.getAndSet(true)) {
      context.notice(shared.handover);
    }
    SparseVector[] codes = new SparseVector[rows.rows()];
    int step = Batches.denseRows(rows.columns());
    for (int from = 0; from < incomplete.length; from += step) {
      int[] some = Arrays.copyOfRange(incomplete, from, Math.min(incomplete.length, from + step));
      scatter(shared.fills ? fill(rows, some) : solve(rows, some), some, codes);
    }
    int[] complete = Gaps.complete(rows, ignored);
    if (complete.length > 0) {
      scatter(encodeWhole(rows, complete), complete, codes);
    }
    return SparseMatrix.of(codes, atoms());
  }

  private SparseMatrix encodeWhole(Matrix rows, int[] places) {
    try {
      return whole.encode(rows.select(places));
    } catch (InputException e) {
      // A faulty value is refused again, under its row's own number.
      Arrays.stream(places).forEach(i -> shared.preprocessing.apply(rows, i));
      throw e;
    }
  }

  /**
   * The network's codes for rows whose gaps are filled as in its training. Such a row is shorter
   * than the solver reckons it, so its code is scaled to stand for the same row as the solver's
   * would.
   */
  private SparseMatrix fill(Matrix rows, int[] places) {
    Preprocessing steps = shared.model.preprocessing();
    Preprocessing.Worker worker = steps.worker();
    float[][] seen = new float[1][steps.outputWidth()];
    float[] row = new float[rows.columns()];
    SparseVector[] codes = new SparseVector[places.length];
    for (int i = 0; i < codes.length; i++) {
      float[] masked = shared.preprocessing.apply(rows, places[i]);
      rows.copyRow(places[i], row);
      Denoising.fillGaps(row, steps);
      codes[i] = whole.encode(row);
      if (steps.steps().contains(new UnitLength())) {
        worker.apply(row, places[i], seen[0]);
        float[] direction = shared.preprocessing.atoms(DenseMatrix.of(seen)).row(0);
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
    Arrays.setAll(prepared, i -> shared.preprocessing.apply(rows, places[i]));
    Solution solution =
        shared
            .solver
            .get()
            .solve(
                shared.model.problem(), DenseMatrix.of(prepared), StoppingCriterion.EXACT, context);
    shared.certificate.accumulate(solution.certificate());
    if (!solution.converged() && !shared.warned.getAndSet(true)) {
      context.warning(
          String.format(
              Locale.ROOT,
              "a row with gaps has a certificate of %.1e, since the atoms are nearly dependent in its columns: ask for sparser codes",
              solution.certificate()));
    }
    return solution.codes();
  }

  private static void scatter(SparseMatrix some, int[] places, SparseVector[] all) {
    for (int i = 0; i < places.length; i++) {
      all[places[i]] = some.row(i);
    }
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
    return new MaskedEncoder(
        whole.withThreads(threads), shared, new ExecutionContext(threads, context.listener()));
  }
}
