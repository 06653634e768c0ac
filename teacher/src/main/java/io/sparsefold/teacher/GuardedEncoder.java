package io.sparsefold.teacher;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.internal.EncoderChoice;

/**
 * A model's learned encoder with the strictest guard. A row that it reconstructs worse than nearly
 * all held-out training rows gets its true code, for which a graph method searches those rows.
 * {@link Model#encoder} has a guard that needs no rows. It is thread-safe.
 *
 * <pre>{@code
 * GuardedEncoder guarded = GuardedEncoder.of(model, Listener.SILENT);
 * SparseMatrix codes = guarded.encoder().encode(rows);
 * long solved = guarded.fallbacks();
 * }</pre>
 */
public final class GuardedEncoder {
  private final EncoderChoice choice;

  private GuardedEncoder(EncoderChoice choice) {
    this.choice = choice;
  }

  /**
   * Guards a model's encoder. A graph model without its training rows falls back to the lasso, and
   * the listener is warned of that.
   *
   * @throws io.sparsefold.core.InputException if the model has no encoder, or does not record its
   *     errors on held-out rows
   */
  public static GuardedEncoder of(Model model, Listener listener) {
    model.requireNetwork();
    return new GuardedEncoder(
        new EncoderChoice.Options(false, null, null)
            .chooseGuarded(model, new ExecutionContext(1, listener)));
  }

  /** The encoder of raw rows. */
  public Encoder encoder() {
    return choice.encoder();
  }

  /** How many rows it has solved exactly so far. */
  public long fallbacks() {
    return choice.fallbacks().getAsLong();
  }
}
