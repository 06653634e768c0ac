package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.teacher.internal.preparation.PreprocessingConfig;
import org.jspecify.annotations.Nullable;

/** What a user asked of the teacher. A null or a 0 leaves the choice to the teacher. */
public record TeacherConfig(
    Method method,
    Penalty penalty,
    Ties ties,
    Atoms atoms,
    PreprocessingConfig preparation,
    @Nullable String solver,
    int sample,
    long seed) {

  /** The terms on a single code. Its sparsity is given in at most one of three ways. */
  public record Penalty(
      @Nullable Double lambda, double fraction, int nonzeros, double ridge, boolean nonNegative) {
    /** Refuses two ways at once. */
    public Penalty {
      refuse(
          (lambda != null ? 1 : 0) + (fraction > 0 ? 1 : 0) + (nonzeros > 0 ? 1 : 0) > 1,
          "`lambda`, `lambdaFraction` and `nonzeros` each set the sparsity: give only one");
    }
  }

  /** The graph term, and the user's own graph if there is one. */
  public record Ties(
      @Nullable Double gamma, Problem.Edges edges, boolean bandwidthGiven, @Nullable Matrix graph) {
    /** Refuses a bandwidth that would do nothing. */
    public Ties {
      refuse(
          bandwidthGiven && edges.weighting() != Weighting.HEAT,
          "`bandwidth` belongs to heat weights: ask for those, or leave it out");
    }
  }

  /** The dictionary: its size, any given atoms, and whether and how they are learned. */
  public record Atoms(
      int count,
      @Nullable DenseMatrix given,
      boolean learned,
      @Nullable String update,
      int iterations) {
    /** Checks the given atoms. */
    public Atoms {
      if (given != null) {
        Require.between("the dictionary's number of atoms", given.rows(), 1, Limits.ATOMS);
        Require.that(
            count == 0 || count == given.rows(),
            "atoms",
            given.rows() + ", as in the given dictionary",
            count);
        for (int k = 0; k < given.rows(); k++) {
          refuse(
              !(Kernels.largestMagnitude(given.row(k), given.columns()) < 1e12),
              "atom " + (k + 1) + " of the dictionary has a value that is huge or not a number");
        }
      }
      refuse(
          !learned && (update != null || iterations > 0),
          "`dictionary` stays as it is, so it takes neither `update` nor `iterations`");
    }
  }

  /** Refuses settings that the method would ignore. */
  public TeacherConfig {
    refuse(
        method == Method.OMP && penalty.nonzeros() == 0,
        "`method=omp` picks a fixed number of atoms: give it with `nonzeros`");
    Double gamma = ties.gamma();
    refuse(
        !method.usesGraph() && (ties.graph() != null || (gamma != null && gamma > 0)),
        "`method=%s` has no graph term: use srsc or graphsc, or leave out `gamma` and the graph"
            .formatted(Require.word(method)));
  }

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new InputException(message);
    }
  }
}
