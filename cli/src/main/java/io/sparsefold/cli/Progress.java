package io.sparsefold.cli;

import io.sparsefold.core.Listener;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Shows a job's progress, notices and warnings on standard error: one bar that is redrawn on a
 * terminal, and a line now and then in a log.
 */
final class Progress implements Listener, AutoCloseable {
  private static final int BAR = 24;
  private static final int LINE = 79;
  private static final long REDRAW_NANOS = 100_000_000L;
  private static final long LOG_NANOS = 3_000_000_000L;

  private final PrintWriter err;
  private final boolean interactive;
  private final boolean quiet;
  private final BooleanSupplier interrupted;

  private final List<String> warnings = new ArrayList<>();
  private final Set<String> notices = new HashSet<>();
  private String stage = "";
  private long stageStart;
  private long lastShown = System.nanoTime();
  private int drawn;

  Progress(Terminal terminal, boolean quiet, BooleanSupplier interrupted) {
    this.err = terminal.err();
    this.interactive = terminal.interactive();
    this.quiet = quiet;
    this.interrupted = interrupted;
  }

  @Override
  public synchronized void progress(String name, long done, long total) {
    long now = System.nanoTime();
    boolean begins = !name.equals(stage);
    if (begins) {
      stage = name;
      stageStart = now;
    }
    boolean due = now - lastShown >= (interactive ? REDRAW_NANOS : LOG_NANOS);
    if (quiet || !(interactive ? due || begins : due && done != total)) {
      return;
    }
    lastShown = now;
    String line = line(TextPrinter.printable(name), done, total, (now - stageStart) / 1e9);
    if (interactive) {
      draw(line.length() > LINE ? line.substring(0, LINE) : line);
    } else {
      err.println(line);
    }
  }

  /** A stage's state. A total of zero or less is not known. */
  static String line(String stage, long done, long total, double seconds) {
    if (total <= 0) {
      return String.format(Locale.ROOT, "%s %,d  %.0f s", stage, done, seconds);
    }
    double share = Math.min(1, Math.max(0, (double) done / total));
    int filled = (int) (share * BAR);
    return String.format(
        Locale.ROOT,
        "%s [%s%s] %3.0f%%  %.0f s",
        stage,
        "#".repeat(filled),
        ".".repeat(BAR - filled),
        Math.floor(100 * share),
        seconds);
  }

  @Override
  public synchronized void notice(String message) {
    if (!quiet && notices.add(message)) {
      say("note: " + message);
    }
  }

  @Override
  public synchronized void warning(String message) {
    if (!warnings.contains(message)) {
      warnings.add(message);
      say("warning: " + message);
    }
  }

  @Override
  public boolean cancelled() {
    return interrupted.getAsBoolean();
  }

  /** The warnings so far, each once. */
  synchronized List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Wipes the bar. */
  @Override
  public synchronized void close() {
    if (drawn > 0) {
      err.print("\r" + " ".repeat(drawn) + "\r");
      err.flush();
      drawn = 0;
    }
  }

  private void say(String line) {
    close();
    err.println(Main.SPELLING.apply(line));
  }

  private void draw(String line) {
    err.print("\r" + line + " ".repeat(Math.max(0, drawn - line.length())));
    err.flush();
    drawn = Math.max(drawn, line.length());
  }
}
