package io.sparsefold.models.internal.pursuit;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.ThreadScratch;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Codes rows in a few rounds. Each scores every atom against the row's residual, and improves the
 * code with the best few alone. Nothing grows with the square of the atoms, unless it is given a
 * Gram matrix. A row's code does not depend on its batch or on the threads. Immutable and
 * thread-safe.
 */
public final class ShortlistCoder {
  /** The rows that share a pass over the scorer. Their scores and state fit the second cache. */
  public static final int BLOCK = 32;

  private final UnitAtoms dictionary;
  private final AtomScorer scorer;
  private final Refinement refinement;
  private final int rounds;
  private final @Nullable Projection projection;
  private final @Nullable ByteGram gram;
  private final ThreadScratch<Worker> workers = new ThreadScratch<>(Worker::new);

  /** A coder that takes so many rounds. */
  public ShortlistCoder(
      UnitAtoms dictionary, AtomScorer scorer, Refinement refinement, int rounds) {
    this(
        dictionary,
        scorer,
        refinement,
        rounds,
        Projection.of(scorer.projection(), dictionary),
        null);
  }

  private ShortlistCoder(
      UnitAtoms dictionary,
      AtomScorer scorer,
      Refinement refinement,
      int rounds,
      @Nullable Projection projection,
      @Nullable ByteGram gram) {
    this.gram = gram;
    this.dictionary = dictionary;
    this.scorer = scorer;
    this.refinement = refinement;
    this.rounds = rounds;
    this.projection = projection;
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

  /** The same coder with another refinement of the same sign. */
  public ShortlistCoder with(Refinement changed) {
    return new ShortlistCoder(dictionary, scorer, changed, rounds, projection, gram);
  }

  /** The same pursuit, in which a Gram matrix takes the scorer's place. */
  public ShortlistCoder withGram() {
    return new ShortlistCoder(
        dictionary, scorer, refinement, rounds, null, new ByteGram(dictionary));
  }

  /** Whether it does. */
  public boolean usesGram() {
    return gram != null;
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
    SparseVector[] codes = new SparseVector[rows.rows()];
    context.blocks(
        codes.length,
        BLOCK,
        (from, to) -> {
          Worker worker = workers.get();
          worker.code(rows, from, to, rounds);
          for (int row = from; row < to; row++) {
            codes[row] = worker.solvers[row - from].toVector();
          }
        });
    return SparseMatrix.of(codes, dictionary.size());
  }

  /** Scratch space for one thread. */
  public Worker worker() {
    return new Worker();
  }

  private RestrictedSolver solver(QuantizedAtoms.Estimates estimates) {
    if (refinement instanceof Refinement.Descent descent) {
      return new RestrictedDescent(dictionary, descent, rounds, scorer.shortlist(), estimates);
    }
    Refinement.Pursuit pursuit = (Refinement.Pursuit) refinement;
    return gram == null
        ? new RestrictedPursuit(dictionary, pursuit, scorer.shortlist(), estimates)
        : new GramPursuit(dictionary, pursuit, estimates, gram);
  }

  /** Codes blocks of rows without allocating. Not thread-safe. */
  public final class Worker {
    private final Scores scores = gram == null ? scorer.worker(BLOCK) : gram.new Keys();
    private final RestrictedSolver[] solvers = new RestrictedSolver[BLOCK];
    private final Candidates candidates = new Candidates(scorer.shortlist());

    /** The places in the block of the rows that want another round, and their residuals. */
    private final int[] open = new int[BLOCK];

    private final float[][] residuals = new float[BLOCK][];

    /** The residual of each place in the block. */
    private final float[][] wholeResiduals = new float[BLOCK][];

    /** With a projection, the rows' projections, and room for those of their residuals. */
    private final float[][] projectedRows;

    private final float[][] projectedResiduals;

    private Worker() {

      QuantizedAtoms.Estimates estimates = dictionary.quantized().new Estimates(scorer.shortlist());
      Arrays.setAll(solvers, i -> solver(estimates));
      Arrays.setAll(wholeResiduals, i -> solvers[i].residual);
      projectedRows = new float[BLOCK][projection == null ? 0 : projection.transposed().stride()];
      projectedResiduals = new float[BLOCK][projection == null ? 0 : projection.ofAtoms().stride()];
    }

    /** Codes up to {@link #BLOCK} rows, as a coder with so many rounds or fewer would. */
    public void code(Matrix rows, int from, int to, int planned) {
      int count = 0;
      for (int place = 0; place < to - from; place++) {
        open[count] = place;
        count += solvers[place].start(rows, from + place) ? 1 : 0;
      }
      if (projection != null) {
        projection.transposed().multiply(wholeResiduals, 0, to - from, projectedRows);
      }
      for (int round = 0; count > 0; round++) {
        for (int i = 0; i < count; i++) {
          residuals[i] = scorersInput(open[i]);
        }
        scores.score(residuals, count);
        int stillOpen = 0;
        for (int i = 0; i < count; i++) {
          scores.list(i, candidates);
          open[stillOpen] = open[i];
          stillOpen += solvers[open[i]].refine(round, planned, candidates) ? 1 : 0;
        }
        count = stillOpen;
      }
    }

    /** Writes the code of a row of the last block by rising atom, and returns its nonzeros. */
    public int read(int place, int[] atoms, float[] values) {
      return solvers[place].write(atoms, values);
    }

    /** That code's squared error, or NaN if a gain has changed it. */
    public float error(int place) {
      RestrictedSolver solver = solvers[place];
      float energy = Kernels.dot(solver.residual, solver.residual, solver.residual.length);
      return solver.gain() == 1 ? solver.scale * solver.scale * energy : Float.NaN;
    }

    /** A residual's projection is the row's, less that of the code's few atoms. */
    private float[] scorersInput(int place) {
      RestrictedSolver solver = solvers[place];
      if (projection == null) {
        return solver.residual;
      }
      float[] row = projectedRows[place];
      float[] input = projectedResiduals[place];
      projection.ofAtoms().combine(solver.atoms, solver.values, solver.size, input);
      for (int i = 0; i < input.length; i++) {
        input[i] = row[i] - input[i];
      }
      return input;
    }
  }

  /** Pᵀ, and each unit atom times Pᵀ. */
  private record Projection(PackedMatrix transposed, PackedMatrix ofAtoms) {
    static @Nullable Projection of(@Nullable DenseMatrix projection, UnitAtoms dictionary) {
      if (projection == null) {
        return null;
      }
      PackedMatrix transposed = PackedMatrix.transposeOf(projection);
      DenseMatrix ofAtoms = transposed.product(dictionary.toMatrix());
      return new Projection(transposed, PackedMatrix.of(ofAtoms));
    }
  }
}
