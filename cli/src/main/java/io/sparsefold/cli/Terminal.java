package io.sparsefold.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;

/**
 * Where a command writes.
 *
 * @param interactive whether someone watches {@code err}, so that a line may be redrawn
 */
record Terminal(PrintWriter out, PrintWriter err, boolean interactive) {
  /** The streams of this process. */
  static Terminal system() {
    Integer descriptor = Integer.getInteger("sparsefold.stderr");
    if (descriptor != null) {
      System.setErr(open(descriptor));
    }
    return new Terminal(
        new PrintWriter(System.out, true, UTF_8),
        new PrintWriter(System.err, true, UTF_8),
        Boolean.getBoolean("sparsefold.interactive"));
  }

  /**
   * No flag silences the JVM's warning about the Vector API, so the launcher sends the JVM's
   * standard error through a filter. It passes the real one as another descriptor, because the
   * filter could deliver our last output after we have exited.
   */
  private static PrintStream open(int descriptor) {
    try {
      Constructor<FileDescriptor> numbered = FileDescriptor.class.getDeclaredConstructor(int.class);
      numbered.setAccessible(true);
      return new PrintStream(new FileOutputStream(numbered.newInstance(descriptor)), true, UTF_8);
    } catch (ReflectiveOperationException | InaccessibleObjectException e) {
      return System.err;
    }
  }
}
