package io.sparsefold.teacher.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Another sparsity for a model's exact codes. A λ asks for the ℓ1 term, and the other two ask for
 * matching pursuit. With none of them, the model stays as it is.
 */
public record Sparsity(
    @Nullable Double lambda, @Nullable Integer nonzeros, @Nullable Double tolerance) {
  /** Checks the ranges, and refuses both kinds at once. */
  public Sparsity {
    Require.nonNegative("`lambda`", Objects.requireNonNullElse(lambda, 0.0));
    Require.between("`nonzeros`", Objects.requireNonNullElse(nonzeros, 1), 1, Limits.ATOMS);
    Require.positive("`tolerance`", Objects.requireNonNullElse(tolerance, 1.0));
    if (lambda != null && (nonzeros != null || tolerance != null)) {
      throw new InputException(
          "`lambda` is for the lasso, but `nonzeros` and `tolerance` are for omp: give one kind");
    }
  }

  /** The model with this sparsity, and then without its network. */
  public Model applyTo(Model model, Listener listener) {
    Problem old = model.problem();
    Problem changed;
    if (lambda != null) {
      changed = (old.greedy() ? old.lasso() : old).withLambda(lambda);
    } else if (nonzeros != null || tolerance != null) {
      int most =
          Objects.requireNonNullElse(
              nonzeros, Math.min(model.atoms(), model.dictionaryMatrix().columns()));
      Require.that(
          most <= model.atoms(), "`nonzeros`", "at most the " + model.atoms() + " atoms", most);
      changed = old.withPursuit(most, Objects.requireNonNullElse(tolerance, 0.0));
    } else {
      return model;
    }
    if (changed.method() != old.method()) {
      listener.notice(
          "coding by %s, with atoms that were taught for %s"
              .formatted(Require.word(changed.method()), Require.word(old.method())));
    }
    return model.withProblem(changed);
  }
}
