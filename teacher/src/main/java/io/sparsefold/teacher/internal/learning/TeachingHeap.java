package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.internal.Solvers;
import org.jspecify.annotations.Nullable;

/** Estimates the memory that teaching takes, before it starts. */
final class TeachingHeap {
  private TeachingHeap() {}

  /** Refuses a job that cannot fit, with an estimate. */
  static void require(TeacherConfig config, Matrix raw, Preprocessing preprocessing, int atoms) {
    double width = preprocessing.outputWidth();
    boolean sparse = raw instanceof SparseMatrix && preprocessing.keepsSparse();
    double prepared = sparse ? bytes(raw) : 4 * width * raw.rows();
    boolean graph = config.method.usesGraph();
    double rows = bytes(raw) + (graph ? 2 : 1) * (prepared + 300.0 * raw.rows());
    boolean learned = config.learnDictionary;
    String pairwise = pairwise(config, atoms, width, sparse);
    double dictionary =
        atoms * (learned ? 32 * width : 12 * width)
            + (pairwise == null ? 0 : (learned ? 20.0 : 4.0) * atoms * atoms);
    String what =
        "teaching %s atoms from %s rows of %s values".formatted(atoms, raw.rows(), (int) width);
    String cure =
        dictionary > rows ? "lower `atoms`, or use `pca`" : "lower `sample`, or use `pca`";
    if (pairwise != null && atoms >= Dictionary.LARGE && dictionary > rows) {
      what += " " + pairwise + ", which keeps a value for every pair of atoms,";
      cure =
          "lower `atoms`, or use `method=omp` or `method=lasso` on dense rows with the default solver and update";
      if (atoms > Limits.GRAM_ATOMS) {
        throw new InputException(
            "%s takes at most %s: %s".formatted(what, Limits.GRAM_ATOMS, cure));
      }
    }
    Limits.requireHeap(rows + dictionary, what, cure);
  }

  /** The choice that needs matrices of atoms by atoms, if any does. */
  private static @Nullable String pairwise(
      TeacherConfig config, int atoms, double width, boolean sparse) {
    String solver = config.solver;
    if (config.method.usesGraph()) {
      return "with `method=" + Require.word(config.method) + "`";
    }
    if (solver != null && !solver.equals(Solvers.defaultFor(config.method))) {
      return "with `solver=" + solver + "`";
    }
    if (config.update != null) {
      return "with `update=" + config.update + "`";
    }
    boolean online = config.learnDictionary && !ResidualLearner.suits(atoms, (int) width, sparse);
    return online ? "by online learning" : null;
  }

  private static double bytes(Matrix rows) {
    return rows instanceof SparseMatrix sparse
        ? 8.0 * sparse.nonzeros() + 64.0 * rows.rows()
        : 4.0 * rows.rows() * rows.columns();
  }
}
