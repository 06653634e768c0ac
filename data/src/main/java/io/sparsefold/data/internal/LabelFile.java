package io.sparsefold.data.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.internal.read.ReadOptions;
import java.util.List;

/** A file of labels that is not among the data. */
record LabelFile(DataSpec spec) {
  /** Whether what was given as labels is a file, perhaps a missing one, and not a column's name. */
  static boolean isFile(DataSpec spec) {
    return spec.exists()
        || spec.path()
            .toString()
            .matches("(?i).*\\.(csv|tsv|txt|xlsx|jsonl?|mtx|npy|npz|mat|h5|hdf5|gz|parquet)");
  }

  /**
   * The labels of so many rows. Nothing in a lone column of words tells whether the first is its
   * name, except their number.
   */
  List<String> read(long rows, ReadOptions options) {
    try (OpenFile file = OpenFile.of(spec.path(), options, Listener.SILENT)) {
      List<String> texts = file.labels(spec.name(), options);
      long surplus = texts.size() - rows;
      if (Math.abs(surplus) != 1 || spec.name() != null) {
        return texts;
      }
      List<String> other = file.labels(null, options.with(it -> it.header = surplus > 0));
      String first = texts.get(0);
      boolean mayBeName = texts.lastIndexOf(first) == 0 && !Labels.isNumber(first);
      return other.size() == rows && (mayBeName || surplus < 0) ? other : texts;
    }
  }
}
