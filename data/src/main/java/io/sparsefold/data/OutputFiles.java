package io.sparsefold.data;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a job's outputs before its long work starts, so that neither work nor input is lost. */
public final class OutputFiles {
  private OutputFiles() {}

  /**
   * Refuses an output that cannot be written, is one of the inputs, or is named twice. A null
   * stands for a file that the user did not ask for.
   */
  public static void check(Collection<? extends @Nullable Path> inputs, @Nullable Path... outputs) {
    List<Path> earlier = new ArrayList<>();
    for (Path output : Stream.of(outputs).flatMap(Stream::ofNullable).toList()) {
      if (inputs.stream().anyMatch(input -> input != null && same(input, output))) {
        throw new InputException(
            output + ": is also an input, which would be lost: choose another output");
      } else if (earlier.stream().anyMatch(other -> same(other, output))) {
        throw new InputException(output + ": is named for two outputs: give each its own file");
      }
      AtomicFile.requireWritable(output);
      earlier.add(output);
    }
  }

  /** Replaces all of the files that some work writes on this thread or, if it fails, none. */
  public static void together(Runnable writing) {
    AtomicFile.together(writing);
  }

  /** Refuses to save a model under the name of a data file, which is nearly always a slip. */
  public static void requireModelName(Path output) {
    String data = "(?is).*\\.(csv|tsv|txt|npy|npz|mat|svm|h5|hdf5|parquet|jsonl|gz)";
    if (output.toString().matches(data)) {
      throw new InputException(
          output + ": is named like data, but a model is written here: end its name with .sfm");
    }
  }

  /** Makes a folder for outputs, with its parents, unless it is there. */
  public static void createFolder(Path folder) {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new InputException(
          folder + ": is a file, but a folder is needed: choose another output");
    } else if (!Files.exists(folder)) {
      AtomicFile.attempt(folder, () -> Files.createDirectories(folder));
    }
  }

  /** Whether two names lead to one file, through links too, even if it does not exist yet. */
  private static boolean same(Path one, Path other) {
    try {
      return (Files.exists(one) && Files.exists(other))
          ? Files.isSameFile(one, other)
          : one.toFile().getCanonicalPath().equals(other.toFile().getCanonicalPath());
    } catch (IOException e) {
      return false; // It is reported by whoever opens the file.
    }
  }
}
