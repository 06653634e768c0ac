package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.Copyable;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Config;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.internal.preparation.Defaults;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user asked of the teacher, as {@code Teacher.Builder} documents it. A null leaves the
 * choice to the teacher. Only that builder writes the fields, and a teacher keeps a {@link
 * #checked} copy.
 */
public final class TeacherConfig extends Copyable<TeacherConfig> implements Config {
  /** The SRSC paper's number of neighbours. */
  private static final int DEFAULT_NEIGHBORS = 3;

  public Method method = Method.LASSO;

  // The terms on a single code.
  public @Nullable Double lambda;
  public @Nullable Double lambdaFraction;
  public @Nullable Integer nonzeros;
  public @Nullable Double tolerance;
  public @Nullable Double ridge;
  public boolean nonNegative;

  // The graph term, and the user's own graph if there is one.
  public @Nullable Double gamma;
  public @Nullable Integer neighbors;
  public @Nullable Weighting weighting;
  public @Nullable Double bandwidth;
  public boolean exactNeighbors;
  public @Nullable Matrix graph;

  // The dictionary: its size, any given atoms, and whether and how they are learned.
  public @Nullable Integer atoms;
  public @Nullable Integer usualAtoms;
  public @Nullable DenseMatrix dictionary;
  public @Nullable DenseMatrix offset;
  public boolean learnDictionary = true;
  public @Nullable String update;
  public @Nullable Integer iterations;

  // The preprocessing.
  public @Nullable Centering center;
  public @Nullable Boolean standardize;
  public @Nullable Double pca;
  public @Nullable Boolean normalize;

  // The job.
  public @Nullable String solver;
  public @Nullable Integer sample;
  public long seed;
  public @Nullable Missing missing;

  /** A copy with these three, and a method if none was named. It refuses settings that clash. */
  public TeacherConfig checked(@Nullable Method named, @Nullable Missing treatment, long jobSeed) {
    TeacherConfig copy = copy();
    copy.missing = treatment == Missing.REFUSE ? null : treatment;
    copy.method = named != null ? named : Defaults.method(copy);
    copy.seed = jobSeed;
    copy.checkTerms();
    copy.checkDictionary();
    return copy;
  }

  /** Whether the user said how sparse codes are to be. */
  public boolean setsSparsity() {
    return Stream.of(lambda, lambdaFraction, nonzeros, tolerance).anyMatch(Objects::nonNull);
  }

  /** The preprocessing that was asked for. */
  public PreprocessingConfig preprocessing() {
    return new PreprocessingConfig(center, standardize, pca, normalize);
  }

  /** How edges are made, before any bandwidth is chosen from the rows. */
  Problem.Edges edges() {
    return new Problem.Edges(
        Objects.requireNonNullElse(neighbors, DEFAULT_NEIGHBORS),
        Objects.requireNonNullElse(weighting, Weighting.BINARY),
        Objects.requireNonNullElse(bandwidth, 1.0),
        exactNeighbors);
  }

  /**
   * The job that fills the gaps for this one, if its graph, projection or update needs whole rows.
   */
  Optional<TeacherConfig> filling() {
    if (!method.usesGraph() && pca == null && (update == null || update.equals("online"))) {
      return Optional.empty();
    }
    TeacherConfig lasso = new TeacherConfig();
    lasso.standardize = standardize;
    lasso.sample = sample;
    return Optional.of(lasso.checked(Method.LASSO, missing, seed));
  }

  /** The most rows to learn from. A given graph joins them all. */
  public int sampleSize() {
    int usual = graph != null ? Integer.MAX_VALUE : Sample.DEFAULT_SIZE;
    return Objects.requireNonNullElse(sample, usual);
  }

  private void checkTerms() {
    refuse(
        Stream.of(lambda, lambdaFraction, nonzeros).filter(Objects::nonNull).count() > 1,
        "`lambda`, `lambdaFraction` and `nonzeros` each set the sparsity: give only one");
    refuse(
        tolerance != null && (lambda != null || lambdaFraction != null),
        "`tolerance` is for omp, which has no lambda: give only one");
    refuse(
        bandwidth != null && weighting != Weighting.HEAT,
        "`bandwidth` belongs to heat weights: ask for those, or leave it out");
    refuse(
        method == Method.OMP && nonzeros == null && tolerance == null,
        "`method=omp` picks a fixed number of atoms: give it with `nonzeros`, or an error to reach with `tolerance`");
    refuse(
        tolerance != null && method != Method.OMP,
        "`tolerance` is the error at which matching pursuit stops: use `method=omp`");
    refuse(
        !method.usesGraph() && (graph != null || (gamma != null && gamma > 0)),
        "`method=%s` has no graph term: use srsc or graphsc, or leave out `gamma` and the graph"
            .formatted(Require.word(method)));
  }

  private void checkDictionary() {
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

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new InputException(message);
    }
  }
}
