package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/** A text file in UTF-8 with one id or text for each row, one to a line. */
record IdFile(Path file) {
  /** Streams rows that have no ids, and hands them on with the file's. */
  void attach(String data, Consumer<Consumer<Batch>> rows, Consumer<Batch> consumer) {
    try (BufferedReader lines = Files.newBufferedReader(file)) {
      lines.mark(1);
      if (lines.read() != '\uFEFF') {
        lines.reset();
      }
      Iterator<String> ids = lines.lines().iterator();
      long[] count = {0};
      rows.accept(
          batch -> {
            List<String> own = new ArrayList<>();
            while (own.size() < batch.size() && ids.hasNext()) {
              own.add(ids.next());
            }
            count[0] += own.size();
            if (own.size() < batch.size()) {
              throw mismatch("only " + count[0] + " lines, fewer than the rows", data);
            }
            consumer.accept(new Batch(batch.rows(), own, batch.cells()));
          });
      if (lines.lines().anyMatch(line -> !line.isBlank())) {
        throw mismatch("more lines than the " + count[0] + " rows", data);
      }
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(file + ": the ids cannot be read: give a text file in UTF-8", e);
    }
  }

  private InputException mismatch(String found, String data) {
    return new InputException(
        "%s: has %s of %s: `ids` takes one line for each row, and no header"
            .formatted(file, found, data));
  }
}
