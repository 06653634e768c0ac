package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What {@code FILE} or {@code FILE:name} points at. Either part may hold colons of its own: the
 * file is the longest start that exists.
 *
 * @param name an array or column inside the file
 */
public record DataSpec(Path path, @Nullable String name) {
  /** Splits what the user typed. */
  public static DataSpec parse(String text) {
    for (int end = text.length(); end > 0; end = text.lastIndexOf(':', end - 1)) {
      if (exists(text.substring(0, end))) {
        return splitAt(text, end);
      }
    }
    int colon = text.lastIndexOf(':');
    try {
      return splitAt(text, colon > 1 ? colon : text.length());
    } catch (InvalidPathException e) {
      throw new InputException(text + ": this is not a valid file name here", e);
    }
  }

  private static DataSpec splitAt(String text, int end) {
    return new DataSpec(
        Path.of(text.substring(0, end)), end + 1 < text.length() ? text.substring(end + 1) : null);
  }

  private static boolean exists(String file) {
    try {
      return file.equals("-") || Files.exists(Path.of(file));
    } catch (InvalidPathException e) {
      return false;
    }
  }

  /** Whether it is standard input, or a file that is there. */
  public boolean exists() {
    return exists(path.toString());
  }

  /** Whether both point into one file. */
  boolean isSameFile(DataSpec other) {
    return path.toAbsolutePath().normalize().equals(other.path.toAbsolutePath().normalize());
  }

  /** Whether it is standard input. */
  public boolean isStandardInput() {
    return path.equals(Input.STANDARD);
  }

  @Override
  public String toString() {
    return (isStandardInput() ? "standard input" : path) + (name == null ? "" : ":" + name);
  }
}
