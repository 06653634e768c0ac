package io.sparsefold.core.internal;

import java.util.function.Consumer;

/**
 * Many settings, held as fields. Whoever shares them no longer writes to them, but to a copy.
 *
 * @param <T> the class that extends this one
 */
public abstract class Copyable<T extends Copyable<T>> implements Cloneable {
  /** A copy, which changes to this one do not reach. */
  @SuppressWarnings("unchecked") // A clone is of the same class.
  public final T copy() {
    try {
      return (T) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** A copy with a change. */
  public final T with(Consumer<T> change) {
    T copy = copy();
    change.accept(copy);
    return copy;
  }
}
