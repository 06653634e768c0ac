package io.sparsefold.core.internal.pursuit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ThreadScratch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Codes rows in a few rounds. Each scores every atom against the row's residual, and improves the
 * code with the best few alone. Nothing grows with the square of the atoms. A row's code does not
 * depend on its batch or on the threads. Immutable and thread-safe.
 */
public final class ShortlistCoder {
  /** The rows that share a pass over the scorer. Their scores and state fit the second cache. */
  private static final int BLOCK = 32;

  private final UnitAtoms dictionary;
  private final AtomScorer scorer;
  private final Refinement refinement;
  private final int rounds;
  private final ThreadScratch<Worker> workers = new ThreadScratch<>(Worker::new);

  /** Sees what each round is given, on the thread that codes the row. */
  @FunctionalInterface
  public interface Observer {
    /**
     * One row in one round. The arrays are the coder's own, and change after the call.
     *
     * @param residual what the code so far leaves of the row, at some scale, and padded with zeros
     * @param shortlist the round's candidates, in its first {@code count} places
     */
    void round(int row, int round, SparseVector code, float[] residual, int[] shortlist, int count);
  }

  /** A coder that takes so many rounds. */
  public ShortlistCoder(
      UnitAtoms dictionary, AtomScorer scorer, Refinement refinement, int rounds) {
    this.dictionary = dictionary;
    this.scorer = scorer;
    this.refinement = refinement;
    this.rounds = rounds;
  }

  /**
   * A coder whose scores are the inner products with the atoms, which are at most {@link
   * AtomScorer#MAX_RANK} wide. It costs about as much to make as to code a hundred rows.
   */
  public static ShortlistCoder untrained(
      DenseMatrix atoms, Refinement refinement, int rounds, int shortlist) {
    UnitAtoms dictionary = new UnitAtoms(atoms);
    DenseMatrix weights = refinement instanceof Refinement.Pursuit ? dictionary.toMatrix() : atoms;
    AtomScorer scorer = new AtomScorer(null, weights, shortlist, !refinement.nonNegative());
    return new ShortlistCoder(dictionary, scorer, refinement, rounds);
  }

  /** The atoms. */
  public UnitAtoms dictionary() {
    return dictionary;
  }

  /** What lists the candidates. */
  public AtomScorer scorer() {
    return scorer;
  }

  /** What a round does with them. */
  public Refinement refinement() {
    return refinement;
  }

  /** The number of rounds. */
  public int rounds() {
    return rounds;
  }

  /** The code of each row. */
  public SparseMatrix code(Matrix rows, ExecutionContext context) {
    return code(rows, null, context);
  }

  /** The code of each row, with every round shown to an observer, if there is one. */
  public SparseMatrix code(Matrix rows, @Nullable Observer observer, ExecutionContext context) {
    SparseVector[] codes = new SparseVector[rows.rows()];
    context.blocks(
        codes.length, BLOCK, (from, to) -> workers.get().code(rows, from, to, observer, codes));
    return SparseMatrix.of(codes, dictionary.size());
  }

  private final class Worker {
    private final AtomScorer.Worker scores = scorer.worker(BLOCK);
    private final RestrictedSolver[] solvers = new RestrictedSolver[BLOCK];
    private final int[] candidates = new int[scorer.shortlist() + 1];

    /** The places in the block of the rows that want another round, and their residuals. */
    private final int[] open = new int[BLOCK];

    private final float[][] residuals = new float[BLOCK][];

    Worker() {
      Arrays.setAll(
          solvers,
          i ->
              refinement instanceof Refinement.Pursuit pursuit
                  ? new RestrictedPursuit(dictionary, pursuit, rounds, scorer.shortlist())
                  : new RestrictedDescent(
                      dictionary, (Refinement.Descent) refinement, rounds, scorer.shortlist()));
    }

    void code(Matrix rows, int from, int to, @Nullable Observer observer, SparseVector[] codes) {
      int count = 0;
      for (int place = 0; place < to - from; place++) {
        open[count] = place;
        count += solvers[place].start(rows, from + place) ? 1 : 0;
      }
      for (int round = 0; count > 0; round++) {
        for (int i = 0; i < count; i++) {
          residuals[i] = solvers[open[i]].residual;
        }
        scores.score(residuals, count);
        int stillOpen = 0;
        for (int i = 0; i < count; i++) {
          RestrictedSolver solver = solvers[open[i]];
          int listed = scores.list(i, candidates);
          if (observer != null) {
            observer.round(
                from + open[i], round, solver.code(), solver.residual, candidates, listed);
          }
          open[stillOpen] = open[i];
          stillOpen += solver.refine(round, candidates, listed) ? 1 : 0;
        }
        count = stillOpen;
      }
      for (int row = from; row < to; row++) {
        codes[row] = solvers[row - from].code();
      }
    }
  }
}
