package io.sparsefold.teacher.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.convex.ConvexSolver;
import io.sparsefold.teacher.internal.papers.PaperSolvers;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table of solvers. */
public final class Solvers {
  private static final String PARALLEL = "parallel-cd";
  private static final Map<String, Solver> TABLE = new LinkedHashMap<>();

  static {
    TABLE.put("active-set", ActiveSetSolver.LASSO);
    TABLE.put("relaxation", ConvexSolver.RELAXATION);
    TABLE.putAll(PaperSolvers.byName());
    TABLE.put("omp", ActiveSetSolver.PURSUIT);
    TABLE.put("working-set", SrscSolver.WORKING_SET);
    TABLE.put("pgd", SrscSolver.LITERAL);
    TABLE.put(PARALLEL, SrscSolver.parallel(64));
  }

  private Solvers() {}

  /** Every solver's name. */
  public static List<String> names() {
    return List.copyOf(TABLE.keySet());
  }

  /** The solver of a name. {@code parallel-cd:P} sets how many rows that one updates at once. */
  public static Solver named(String name) {
    if (name.matches(PARALLEL + ":\\d{1,9}")) {
      return SrscSolver.parallel(Integer.parseInt(name.substring(PARALLEL.length() + 1)));
    }
    if (!TABLE.containsKey(name)) {
      Require.that(false, "solver", "one of " + String.join(", ", names()), name);
    }
    return Objects.requireNonNull(TABLE.get(name));
  }

  /** The name of the fastest solver for a method. */
  public static String defaultFor(Method method) {
    return switch (method) {
      case LASSO -> "active-set";
      case GRAPHSC -> "relaxation";
      case SRSC -> "working-set";
      case OMP -> "omp";
    };
  }

  /**
   * Does a task with the named solver, or else the default one. Refuses a solver that cannot, and
   * warns if it stops short of a tolerance.
   */
  public static Solution solve(@Nullable String name, CodingTask task, ExecutionContext context) {
    String chosen = name != null ? name : defaultFor(task.problem().method());
    Masks masks = task.masks();
    Solution solution =
        masks == null
            ? able(chosen, task).solve(task, context)
            : new MaskedSolver(task.dictionary(), masks.offset())
                .solve(task.problem(), task.rows().toDense(), task.stopping(), context);
    if (!solution.converged() && task.stopping().tolerance() > 0) {
      context.warning(
          "solver %s stopped with a certificate of %.1e, short of its tolerance: %s",
          chosen,
          solution.certificate(),
          task.stopping().equals(StoppingCriterion.EXACT) && !task.coupled()
              ? "the atoms are so nearly dependent that 32-bit codes cannot be more exact; set a small `ridge`, or "
                  + (task.problem().greedy() ? "lower `nonzeros`" : "raise `lambda`")
              : "raise `lambda`, or try another `solver`");
    }
    return solution;
  }

  /** The solver of a name; refused, with those that would do, if it cannot do the task. */
  public static Solver able(String name, CodingTask task) {
    Solver solver = named(name);
    Optional<String> objection = solver.whyNot(task);
    if (objection.isPresent()) {
      List<String> others = names().stream().filter(n -> named(n).whyNot(task).isEmpty()).toList();
      throw new InputException(
          "solver %s cannot do this %s problem, because %s: use %s"
              .formatted(
                  name,
                  Require.word(task.problem().method()),
                  objection.get(),
                  String.join(", ", others)));
    }
    return solver;
  }
}
