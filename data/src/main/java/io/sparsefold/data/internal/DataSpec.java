package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Input;
import java.io.File;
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
    int end = text.length();
    while (end > 0 && !exists(text.substring(0, end))) {
      end = text.lastIndexOf(':', end - 1);
    }
    end = end > 0 ? end : text.lastIndexOf(':') > 1 ? text.lastIndexOf(':') : text.length();
    try {
      return new DataSpec(
          Path.of(text.substring(0, end)),
          end + 1 < text.length() ? text.substring(end + 1) : null);
    } catch (InvalidPathException e) {
      throw new InputException(text + ": this is not a valid file name here", e);
    }
  }

  private static boolean exists(String file) {
    return file.equals("-") || new File(file).exists();
  }

  /** Whether what was given as labels is a file, perhaps a missing one, and not a column's name. */
  boolean isFile() {
    String data = "(?i).*\\.(csv|tsv|txt|xlsx|jsonl?|mtx|npy|npz|mat|h5|hdf5|gz|parquet)";
    return exists(path.toString()) || path.toString().matches(data);
  }

  void requireData() {
    if (path.toString().endsWith(".sfm") && name == null) {
      throw new InputException(
          this + ": is a model, but DATA belongs here: check the order of the arguments");
    } else if (!exists(path.toString())) {
      throw new InputException(path + ": there is no such file");
    }
  }

  boolean isSameFile(DataSpec other) {
    return path.toAbsolutePath().normalize().equals(other.path.toAbsolutePath().normalize());
  }

  @Override
  public String toString() {
    return (path.equals(Input.STANDARD) ? "standard input" : path)
        + (name == null ? "" : ":" + name);
  }
}
