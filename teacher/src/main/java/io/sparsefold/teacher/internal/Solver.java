package io.sparsefold.teacher.internal;

import io.sparsefold.core.internal.ExecutionContext;
import java.util.Optional;

/** Finds codes for a fixed dictionary. Stateless; gives the same codes on any number of threads. */
public interface Solver {
  /** Why this solver cannot do a task, as a clause such as "it needs γ above 0"; or nothing. */
  Optional<String> whyNot(CodingTask task);

  /** Does a task to which {@link #whyNot} has no objection. */
  Solution solve(CodingTask task, ExecutionContext context);
}
