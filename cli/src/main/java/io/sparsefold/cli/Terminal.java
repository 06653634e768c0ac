package io.sparsefold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;

/**
 * Where a command writes.
 *
 * @param interactive whether someone watches {@code err}, so that a line may be redrawn
 */
record Terminal(PrintWriter out, PrintWriter err, boolean interactive) {
  /** The streams of this process. */
  static Terminal system() {
    return new Terminal(
        new PrintWriter(System.out, true, UTF_8),
        new PrintWriter(System.err, true, UTF_8),
        Boolean.getBoolean("sparsefold.interactive"));
  }
}
