package io.sparsefold.cli;

import io.sparsefold.core.Dataset;
import io.sparsefold.data.Datasets;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What becomes of the rows' ids in an output that has no room for them. */
final class IdOption {
  @Option(
      names = "--drop-ids",
      description =
          "Leave the rows' ids out of a .npy, .svm or .txt output, which has no room for them.")
  boolean drop;

  /** Fails before the work if a file would lose ids unasked. */
  void check(Dataset rows, @Nullable Path file) {
    if (file != null && !drop) {
      Datasets.requireRoomForIds(rows, file);
    }
  }
}
