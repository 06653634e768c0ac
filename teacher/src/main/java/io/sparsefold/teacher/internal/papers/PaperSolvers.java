package io.sparsefold.teacher.internal.papers;

import io.sparsefold.teacher.internal.Solver;
import io.sparsefold.teacher.internal.convex.ConvexSolver;
import io.sparsefold.teacher.internal.convex.GaussSeidelSweep;
import io.sparsefold.teacher.internal.convex.RowSolver;
import io.sparsefold.teacher.internal.convex.RowSubproblem;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** The table of the papers' solvers. */
public final class PaperSolvers {
  private PaperSolvers() {}

  /** Each of them, by name. */
  public static Map<String, Solver> byName() {
    Map<String, Solver> table = new LinkedHashMap<>();
    table.put("feature-sign", primal(FeatureSign::new));
    table.put("ccd", primal(CoordinateDescent::new));
    table.put("ista", primal(Ista::new));
    table.put("fista", primal(Fista::new));
    table.put("matrix-fista", ConvexSolver.of(MatrixFista::new));
    table.put("dual-fista", new ConvexSolver(DualFista::prepare, DualAscent::whyNot));
    table.put("dual-bb", dual(DualBarzilaiBorwein::new));
    table.put("dual-fixed", dual(row -> new DualGradient(row, false)));
    table.put("nadga", dual(row -> new DualGradient(row, true)));
    table.put(
        "augmented-lagrangian",
        new ConvexSolver(task -> AugmentedLagrangian::new, AugmentedLagrangian::whyNot));
    table.put("blockwise", ConvexSolver.of(BlockCoordinateDescent::new));
    return table;
  }

  private static Solver primal(Function<RowSubproblem, RowSolver> solvers) {
    return ConvexSolver.of(GaussSeidelSweep.of(solvers));
  }

  private static Solver dual(Function<RowSubproblem, RowSolver> solvers) {
    return new ConvexSolver(task -> GaussSeidelSweep.of(solvers), DualAscent::whyNot);
  }
}
