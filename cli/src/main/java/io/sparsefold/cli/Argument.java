package io.sparsefold.cli;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.ArgSpec;

/** An option or a parameter, and what takes its value if one is given. */
record Argument<T>(ArgSpec spec, Consumer<T> setter) {
  void deliver() {
    ifGiven(setter);
  }

  void ifGiven(Consumer<T> taker) {
    Optional.ofNullable(orNull()).ifPresent(taker);
  }

  boolean given() {
    return orNull() != null;
  }

  /** Whether a flag is set. */
  boolean on() {
    return Boolean.TRUE.equals(orNull());
  }

  @Nullable T orNull() {
    return spec.getValue();
  }

  T orElse(T usual) {
    return Objects.requireNonNullElse(orNull(), usual);
  }

  /** The value of an argument that is required, or is known to be given. */
  T get() {
    return Objects.requireNonNull(orNull());
  }
}
