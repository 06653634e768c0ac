package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.read.Input;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.Optional;

/** A text file with one id or text for each row of some data, one to a line. */
final class IdFile implements AutoCloseable {
  private final Input input;
  private final BufferedReader lines;
  private final String data;
  private long count;

  IdFile(Path file, String data) {
    this.data = data;
    input = Input.open(file, null, Listener.SILENT);
    lines = input.guard(() -> input.hold(new BufferedReader(input.text())));
  }

  String next() {
    Optional<String> line = input.guard(() -> Optional.ofNullable(lines.readLine()));
    count++;
    return line.orElseThrow(() -> mismatch("only " + (count - 1) + " lines, fewer than the rows"));
  }

  void requireEnd() {
    if (input.guard(() -> !lines.lines().allMatch(String::isBlank))) {
      throw mismatch("more lines than the " + count + " rows");
    }
  }

  private InputException mismatch(String found) {
    return new InputException(
        "%s: has %s of %s: `ids` takes one line for each row, and no header"
            .formatted(input.name(), found, data));
  }

  @Override
  public void close() {
    input.close();
  }
}
