package io.sparsefold.teacher.internal;

import io.sparsefold.core.Listener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps what a job said. */
public final class Heard implements Listener {
  public final List<String> notices = new CopyOnWriteArrayList<>();
  public final List<String> warnings = new CopyOnWriteArrayList<>();

  @Override
  public void notice(String message) {
    notices.add(message);
  }

  @Override
  public void warning(String message) {
    warnings.add(message);
  }
}
