package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Config;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.Regularizer;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user asked of the teacher, as {@code Teacher.Builder} documents it. A null leaves the
 * choice to the teacher.
 */
public record TeacherConfig(
    Method method,
    PenaltyConfig penalty,
    GraphConfig graph,
    DictionaryConfig dictionary,
    PreprocessingConfig preprocessing,
    @Nullable String solver,
    @Nullable Integer sample,
    long seed,
    @Nullable Missing missing)
    implements Config {
  /** The terms on a single code. Its sparsity is given in at most one of three ways. */
  public record PenaltyConfig(
      @Nullable Double lambda,
      @Nullable Double lambdaFraction,
      @Nullable Integer nonzeros,
      @Nullable Double tolerance,
      @Nullable Double ridge,
      boolean nonNegative)
      implements Config {
    /** Refuses two ways at once. */
    public PenaltyConfig {
      refuse(
          Stream.of(lambda, lambdaFraction, nonzeros).filter(Objects::nonNull).count() > 1,
          "`lambda`, `lambdaFraction` and `nonzeros` each set the sparsity: give only one");
      refuse(
          tolerance != null && (lambda != null || lambdaFraction != null),
          "`tolerance` is for omp, which has no lambda: give only one");
    }

    /** Whether the user said how sparse codes are to be. */
    public boolean setsSparsity() {
      return Stream.of(lambda, lambdaFraction, nonzeros, tolerance).anyMatch(Objects::nonNull);
    }
  }

  /** The graph term, and the user's own graph if there is one. */
  public record GraphConfig(
      @Nullable Double gamma,
      @Nullable Integer neighbors,
      @Nullable Weighting weighting,
      @Nullable Double bandwidth,
      boolean exactNeighbors,
      @Nullable Matrix graph)
      implements Config {
    /** The SRSC paper's number of neighbours. */
    private static final int DEFAULT_NEIGHBORS = 3;

    /** Refuses a bandwidth that would do nothing. */
    public GraphConfig {
      refuse(
          bandwidth != null && weighting != Weighting.HEAT,
          "`bandwidth` belongs to heat weights: ask for those, or leave it out");
    }

    /** Whether any setting speaks of a graph. */
    public boolean isAsked() {
      return Stream.of(gamma, neighbors, weighting, graph).anyMatch(Objects::nonNull);
    }

    /** How edges are made, before any bandwidth is chosen from the rows. */
    public Problem.Edges edges() {
      return new Problem.Edges(
          Objects.requireNonNullElse(neighbors, DEFAULT_NEIGHBORS),
          Objects.requireNonNullElse(weighting, Weighting.BINARY),
          Objects.requireNonNullElse(bandwidth, 1.0),
          exactNeighbors);
    }
  }

  /**
   * The dictionary: its size, any given atoms, and whether and how they are learned.
   *
   * @param usualAtoms the default of the job that teaches, if it has its own
   * @param offset one row, which is added to what given atoms rebuild
   */
  public record DictionaryConfig(
      @Nullable Integer atoms,
      @Nullable Integer usualAtoms,
      @Nullable DenseMatrix dictionary,
      @Nullable DenseMatrix offset,
      boolean learnDictionary,
      @Nullable String update,
      @Nullable Integer iterations)
      implements Config {
    /** Checks the given atoms. */
    public DictionaryConfig {
      if (dictionary != null) {
        int given = dictionary.rows();
        Require.between("the dictionary's number of atoms", given, 1, Limits.ATOMS);
        int count = Objects.requireNonNullElse(atoms, given);
        boolean agrees = count == given || count == dictionary.columns();
        Require.that(agrees, "`atoms`", given + ", as in the given dictionary", count);
        for (int k = 0; k < given; k++) {
          refuse(
              !(Kernels.largestMagnitude(dictionary.row(k), dictionary.columns()) < 1e12),
              "atom " + (k + 1) + " of the dictionary has a value that is huge or not a number");
        }
      }
      refuse(
          !learnDictionary && (update != null || iterations != null),
          "`dictionary` stays as it is, so it takes neither `update` nor `iterations`");
    }
  }

  /** Refuses settings that the method would ignore. */
  public TeacherConfig {
    refuse(
        Regularizer.of(method).greedy()
            && penalty.nonzeros() == null
            && penalty.tolerance() == null,
        "`method=omp` picks a fixed number of atoms: give it with `nonzeros`, or an error to reach with `tolerance`");
    refuse(
        penalty.tolerance() != null && !Regularizer.of(method).greedy(),
        "`tolerance` is the error at which matching pursuit stops: use `method=omp`");
    Double gamma = graph.gamma();
    refuse(
        !method.usesGraph() && (graph.graph() != null || (gamma != null && gamma > 0)),
        "`method=%s` has no graph term: use srsc or graphsc, or leave out `gamma` and the graph"
            .formatted(Require.word(method)));
  }

  /**
   * The job that fills the gaps for this one, if its graph, projection or update needs whole rows.
   */
  Optional<TeacherConfig> filling() {
    String update = dictionary.update();
    if (!method.usesGraph()
        && preprocessing.pca() == null
        && (update == null || update.equals("online"))) {
      return Optional.empty();
    }
    return Optional.of(
        new TeacherConfig(
            Method.LASSO,
            new PenaltyConfig(null, null, null, null, null, false),
            new GraphConfig(null, null, null, null, false, null),
            new DictionaryConfig(null, null, null, null, true, null, null),
            new PreprocessingConfig(null, preprocessing.standardize(), null, null),
            null,
            sample,
            seed,
            missing));
  }

  /** The most rows to learn from. A given graph joins them all. */
  public int sampleSize() {
    int usual = graph.graph() != null ? Integer.MAX_VALUE : Sample.DEFAULT_SIZE;
    return Objects.requireNonNullElse(sample, usual);
  }

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new InputException(message);
    }
  }
}
