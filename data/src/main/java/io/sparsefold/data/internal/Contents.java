package io.sparsefold.data.internal;

import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.ReadOptions;
import java.util.List;

/**
 * What a file holds.
 *
 * @param format such as {@code HDF5} or {@code text}
 * @param entries its arrays or columns
 */
public record Contents(String format, List<Entry> entries) {
  /** Lists the file of a {@code FILE[:name]}. */
  public static Contents of(String spec, ReadOptions options) {
    try (OpenFile file = OpenFile.of(DataSpec.parse(spec).path(), Listener.SILENT)) {
      return new Contents(file.format(), file.input().guard(() -> file.data().contents(options)));
    }
  }
}
