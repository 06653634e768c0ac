package io.sparsefold.core.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is computed once, when it is first asked for. Thread-safe. */
public final class Lazy<T> {
  private final Supplier<T> source;
  private volatile @Nullable T value;

  /** The value that a source will give. */
  public Lazy(Supplier<T> source) {
    this.source = source;
  }

  /** The value. */
  public T get() {
    T known = value;
    return known != null ? known : compute();
  }

  private synchronized T compute() {
    T known = value;
    if (known == null) {
      known = source.get();
      value = known;
    }
    return known;
  }
}
