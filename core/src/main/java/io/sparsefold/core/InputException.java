package io.sparsefold.core;

import org.jspecify.annotations.Nullable;

/**
 * A file, a row or a setting cannot be used. The message is for the user: it names the place, the
 * cause and, where there is one, the cure.
 */
public final class InputException extends IllegalArgumentException {
  /** Creates one with a message for the user. */
  public InputException(String message) {
    super(message);
  }

  /** Creates one with a message for the user, and the failure behind it. */
  public InputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
